import { randomBytes } from "node:crypto";
import { customRandom } from "nanoid";
import { ID_ALPHABET, ID_LENGTH } from "../../model/events.ts";

/** nanoid's own alphabet could start an id with `-`, which a command line would take for a flag. */
export const newId: (length?: number) => string = customRandom(ID_ALPHABET, ID_LENGTH, randomBytes);

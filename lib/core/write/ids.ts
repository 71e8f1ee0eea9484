import { customAlphabet } from "nanoid";
import { ID_ALPHABET, ID_LENGTH } from "../../model/events.ts";

/** nanoid's own alphabet could start an id with `-`, which a command line would take for a flag. */
export const newId: (length?: number) => string = customAlphabet(ID_ALPHABET, ID_LENGTH);

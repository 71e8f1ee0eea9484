import { createHash } from "node:crypto";
import { ID_ALPHABET, ID_LENGTH } from "../model/events.ts";

/**
 * An event id that is the same wherever the same parts are given, so that importing twice adds nothing.
 * Logs hold these ids for ever: the recipe must not change.
 */
export function derivedId(...parts: string[]): string {
  const digest = createHash("sha256").update(JSON.stringify(parts)).digest("hex");
  return BigInt(`0x${digest}`).toString(ID_ALPHABET.length).slice(-ID_LENGTH);
}

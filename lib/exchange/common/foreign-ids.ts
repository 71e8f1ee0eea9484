import { createHash } from "node:crypto";
import { ID_ALPHABET, ID_LENGTH } from "../../model/events.ts";

/**
 * An event id that is the same wherever the same parts are given, so that importing twice adds nothing.
 * Logs hold these ids for ever: the recipe must not change.
 */
export function derivedId(...parts: string[]): string {
  const digest = createHash("sha256").update(JSON.stringify(parts)).digest("hex");
  return BigInt(`0x${digest}`).toString(ID_ALPHABET.length).slice(-ID_LENGTH);
}

const PREFIX = "urn:git-margin:";

/** The key under which an annotation of ours holds what the W3C model has no word for. */
export const EXTENSION_KEY = "git-margin";

export function iriOf(id: string): string {
  return PREFIX + id;
}

/** The comment id in an IRI that `iriOf` made. */
export function idInIri(iri: string): string | undefined {
  return iri.startsWith(PREFIX) ? /^[0-9a-z]{12}$/.exec(iri.slice(PREFIX.length))?.[0] : undefined;
}

/** A document has no address of its own, and the W3C model wants an IRI. `path` is percent-encoded. */
export function iriOfDocument(path: string): string {
  return iriOf(`document:${path}`);
}

export function pathInIri(iri: string): string | undefined {
  return iri.startsWith(iriOfDocument("")) ? iri.slice(iriOfDocument("").length) : undefined;
}

/** For a source that keeps no times. Unlike the present, it is the same in every clone. */
export const NO_TIME = new Date(0).toISOString();

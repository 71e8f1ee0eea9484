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

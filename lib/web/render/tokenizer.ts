import type { Tokenize } from "../../markdown/markup/tokens.ts";

/** The grammars are the largest part of the page, and prose needs none. */
export function loadTokenizer(): Promise<Tokenize> {
  // A server that has stopped costs the colours, and not the text.
  return import("../../markdown/markup/syntax.ts").then(
    ({ tokenize }) => tokenize,
    () => () => [],
  );
}

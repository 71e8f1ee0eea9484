import type { Tokenize } from "../../markdown/markup/tokens.ts";

/** The grammars are the largest part of the page, and prose needs none. */
export function loadTokenizer(): Promise<Tokenize> {
  // If the server has stopped, the text shows without colours.
  return import("../../markdown/markup/syntax.ts").then(
    ({ tokenize }) => tokenize,
    () => () => [],
  );
}

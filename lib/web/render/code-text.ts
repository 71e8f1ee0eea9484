import { firstIndex, type Span } from "../../anchor/offsets.ts";
import { element } from "./dom.ts";

export interface Token extends Span {
  className: string;
}

export type Tokenize = (language: string, code: string) => Token[];

/** The grammars are the largest part of the page, and prose needs none. */
export async function loadTokenizer(): Promise<Tokenize> {
  // A server that has stopped costs the colours, and not the document.
  return import("./syntax.ts").then(
    ({ tokenize }) => tokenize,
    () => () => [],
  );
}

/** Appends a span of some code, cut at its tokens. `textOf` makes the node for each cut. */
export function appendCode(
  parent: HTMLElement,
  { start, end }: Span,
  tokens: readonly Token[],
  textOf: (span: Span) => Text,
): void {
  let done = start;
  let index = firstIndex(tokens.length, (index) => (tokens[index]?.end ?? 0) > start);
  for (let token = tokens[index]; token && token.start < end && done < end; token = tokens[++index]) {
    if (token.start > done) parent.append(textOf({ start: done, end: token.start }));
    const own = { start: Math.max(done, token.start), end: Math.min(end, token.end) };
    parent.append(element("span", { class: token.className }, textOf(own)));
    done = own.end;
  }
  if (done < end || start === end) parent.append(textOf({ start: done, end }));
}

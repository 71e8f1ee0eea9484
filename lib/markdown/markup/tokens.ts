import { firstIndex, type Span } from "../../text/offsets.ts";

export interface Token extends Span {
  className?: string;
}

export type Tokenize = (language: string, code: string) => Token[];

/** A span of some code, cut where its tokens begin and end. An empty span stays one empty cut. */
export function cutAtTokens({ start, end }: Span, tokens: readonly Token[]): Token[] {
  const cuts: Token[] = [];
  let done = start;
  let index = firstIndex(tokens.length, (index) => (tokens[index]?.end ?? 0) > start);
  for (let token = tokens[index]; token && token.start < end && done < end; token = tokens[++index]) {
    if (token.start > done) cuts.push({ start: done, end: token.start });
    cuts.push({ start: Math.max(done, token.start), end: Math.min(end, token.end), className: token.className });
    done = Math.min(end, token.end);
  }
  if (done < end || start === end) cuts.push({ start: done, end });
  return cuts;
}

/** A file's extension, or its name if it has none, as for a Makefile. */
export function languageOfFile(path: string): string {
  return /[^./]*$/.exec(path)?.[0].toLowerCase() ?? "";
}

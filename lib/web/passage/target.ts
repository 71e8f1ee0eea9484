import { describeSpan } from "../../anchor/describe/describe.ts";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { fenced } from "../../markdown/escape.ts";
import type { Anchor, Location, Position } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";

/** A passage or some lines, in one version of a document. */
interface TextTarget {
  type: "text" | "lines";
  /** What was selected, for finding it in later versions. */
  anchor: Anchor;
  blob: string;
  /** Orphaned unless the very words that were selected are in that version. */
  location: Location;
  quote: string;
  removed?: Removed;
}

/** Lines of the old version. A thread has one anchor, so a comment that is anchored elsewhere quotes them in its body. */
export interface Removed {
  lines: [number, number];
  quote: string;
}

/** What a new comment is about. */
export type Target =
  | TextTarget
  | ({ type: "removed"; base: string; removed?: undefined } & Removed)
  | { type: "document"; removed?: Removed };

/** `quote` is the span as it shows, where that is not its source. Rejects a selection that is too large. */
export async function targetAt(
  text: DocumentText,
  type: TextTarget["type"],
  span: Span,
  quote?: string,
): Promise<TextTarget> {
  const anchor = await describeSpan(text, span, type === "text" ? "source" : "lines");
  const at = (end: 0 | 1): Position => ({ line: anchor.lines?.[end] ?? 1, column: anchor.columns?.[end] ?? 1 });
  const source = text.source.slice(text.offsetAt(at(0)), text.offsetAt(at(1)));
  const location: Location = { state: "exact", start: at(0), end: at(1), text: source };
  return { type, anchor, blob: text.blob, location, quote: quote ?? source };
}

/** Finds the target in another version. If its words were edited it is orphaned, since the writer has not seen them. */
export async function follow(target: Target, text: DocumentText): Promise<Target> {
  if (!("anchor" in target) || target.blob === text.blob) return target;
  const { locate } = await import("../../anchor/find/locate.ts");
  const [found] = await locate(text, [target.anchor], async () => []);
  return { ...target, blob: text.blob, location: found?.state === "exact" ? found : { state: "orphaned" } };
}

/** The fields that select a target, and the version of the document that they hold for. */
export function inputFor(target: Target): { input: object; blob?: string } {
  if (target.type === "document") return { input: {} };
  if (target.type === "removed") return { input: { oldLine: target.lines.join("-"), base: target.base, force: true } };
  const { start, end } = target.location;
  if (!start) throw new Error("The passage has changed. Select it again.");
  const input =
    target.type === "lines"
      ? { line: `${start.line}-${end.line}` }
      : { span: `${start.line}:${start.column}-${end.line}:${end.column}` };
  return { input, blob: target.blob };
}

export function linesLabel([first, last]: readonly [number, number]): string {
  return first === last ? `line ${first}` : `lines ${first}–${last}`;
}

export function withRemoved(body: string, { removed }: Target): string {
  if (!removed) return body;
  const lines = fenced(removed.quote.replace(/^/gm, "-"), "diff");
  return `${body.trimEnd()}\n\nRemoved ${linesLabel(removed.lines)}:\n\n${lines}`.trimStart();
}

export function spanAt(text: DocumentText, location: Location | null): Span | undefined {
  if (!location?.start) return undefined;
  const [start, end] = [text.offsetAt(location.start), text.offsetAt(location.end)];
  return start === undefined || end === undefined ? undefined : { start, end };
}

import type { Span } from "../../text/offsets.ts";
import type { DocumentText } from "../document/document-text.ts";
import { renderedView } from "../document/text-view.ts";
import type { Passage } from "./by-quote.ts";

/** `section` is what a selector that refines it may choose from: for a heading, all that stands under it. */
interface NamedPassage extends Passage {
  section: Span;
}

const TAG_WITH_ID = /<[a-z][^<>]*?\s(?:id|name)\s*=\s*(?:"([^"<>]*)"|'([^'<>]*)'|([^\s"'<>]+))/gi;

const LONGEST_ID = 500;

/** As GitHub makes the id of a heading. */
function slugOf(heading: string): string {
  return heading
    .normalize("NFC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}\p{Pc} -]/gu, "")
    .replaceAll(" ", "-");
}

/** The headings of a Markdown document by their ids, in order. Repeats are numbered, as on GitHub. */
export async function headingsOf(text: DocumentText): Promise<Map<string, NamedPassage>> {
  const named = new Map<string, NamedPassage>();
  if (!text.isMarkdown) return named;
  const [{ blocks }, view] = await Promise.all([text.rendered(), renderedView(text)]);
  const repeats = new Map<string, number>();
  const open: { depth: number; section: Span }[] = [];
  for (const { type, depth = 1, ...span } of blocks) {
    if (type !== "heading") continue;
    const base = slugOf(view.text.slice(span.start, span.end));
    let slug = base;
    while (named.has(slug)) {
      repeats.set(base, (repeats.get(base) ?? 0) + 1);
      slug = `${base}-${repeats.get(base)}`;
    }
    const { start, end } = view.toSource(span);
    for (let last = open.at(-1); last && last.depth >= depth; last = open.at(-1)) {
      last.section.end = start;
      open.pop();
    }
    const section = { start, end: text.source.length };
    open.push({ depth, section });
    named.set(slug, { start, end, mode: "rendered", section });
  }
  return named;
}

/** The text that follows an `<a id="…">`, to the end of its block; or else the heading of that id or title. */
export async function findByName(text: DocumentText, name: string): Promise<NamedPassage | undefined> {
  if (!text.isMarkdown) return undefined;
  const [{ blocks }, view, headings] = await Promise.all([text.rendered(), renderedView(text), headingsOf(text)]);
  for (const tag of text.source.matchAll(TAG_WITH_ID)) {
    if ((tag[1] ?? tag[2] ?? tag[3]) !== name) continue;
    const shown = view.fromSource({ start: tag.index, end: tag.index + tag[0].length });
    // A tag that shows is an example in code.
    if (view.text.slice(shown.start, shown.end).trim() !== "") continue;
    const lineEnd = text.lineSpan(1, text.positionAt(tag.index).line).end;
    const heading = [...headings.values()].find(
      ({ end }) => end <= lineEnd && text.source.indexOf("\n", end) >= lineEnd,
    );
    const block = blocks.find(({ end }) => end > shown.start);
    if (heading || !block) return heading;
    const span = view.toSource({ start: Math.max(block.start, shown.start), end: block.end });
    const next = [...headings.values()].find(({ start }) => start === span.start);
    return next ?? { ...span, mode: "rendered", section: span };
  }
  const givenId = ({ end }: Span): string | undefined =>
    /^[^\n{]*\{:?[ \t]*#([^\s{}]+)/.exec(text.source.slice(end, end + LONGEST_ID))?.[1];
  return (
    [...headings.values()].find((heading) => givenId(heading) === name) ??
    headings.get(slugOf(name)) ??
    // GitHub takes `{#id}` for words of the title.
    (await headingsOf(await text.inGfm())).get(slugOf(name))
  );
}

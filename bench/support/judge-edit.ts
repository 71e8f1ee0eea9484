import { execFileSync } from "node:child_process";

// Judges a one-word edit of Markdown by what cmark-gfm makes of it. Nothing here comes from margin.

/** One word of a sentence, replaced, deleted or put in. `added` stands nowhere else in the document. */
export interface WordEdit {
  quote: string;
  suggestion: string;
  removed: string;
  added: string;
}

const EXTENSIONS = ["table", "strikethrough", "autolink", "tasklist", "footnotes"].flatMap((name) => ["-e", name]);
const EMPTY_ELEMENT = /<(em|strong|del|code|a)(?:href[^<>]*)?><\/\1>/g;
/** How far from the first difference the word can begin, with the tags that go with it. */
const REACH = 1000;

export function toHtml(source: string): string {
  return execFileSync("cmark-gfm", ["--unsafe", ...EXTENSIONS], { input: source, encoding: "utf8", maxBuffer: 1e9 });
}

/** What is wrong with the edit that made one HTML into the other, if anything. */
export function faultIn(before: string, after: string, edit: WordEdit): string | undefined {
  const differs = (form: (html: string) => string): boolean =>
    differsInWord(form(before).replace(/\s+/g, ""), form(after).replace(/\s+/g, ""), edit);
  if (!differs((html) => html) && !differs(withoutOwnTargets)) return "more than the word changed";
  if (showsSentence(before, edit.quote) && !showsSentence(after, edit.suggestion))
    return "it does not read as suggested";
  return undefined;
}

/** False of a quote where the two renderers differ, as they do about math. */
export function showsSentence(html: string, sentence: string): boolean {
  const entities: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&amp;": "&" };
  const text = html
    .replace(/<sup class="footnote-ref">.*?<\/sup>/g, "")
    .replace(/<img[^<>]* alt="([^"]*)"[^<>]*>/g, "$1")
    .replace(/<!--.*?-->|<[^<>]*>/gs, "")
    .replace(/&\w+;/g, (entity) => entities[entity] ?? entity);
  return text.replace(/\s+/g, " ").includes(sentence.replace(/\s+/g, " ").trim());
}

/** An address that is its own text leads elsewhere once a word of it has changed. */
function withoutOwnTargets(html: string): string {
  return html.replace(/<a href="(?:mailto:|http:\/\/)?([^"]*)">\1<\/a>/g, "<a>$1</a>");
}

function differsInWord(before: string, after: string, { removed, added }: WordEdit): boolean {
  if (removed === "") return after.includes(added) && after.replace(added, "") === before;
  let shared = 0;
  while (shared < before.length && before[shared] === after[shared]) shared++;
  const [from, wanted] = [Math.max(0, shared - REACH), withoutEmptyElements(after)];
  // A word can be half in markup, and the new one may then stand on either side of the tags.
  const word = new RegExp(`(?=(${[...removed].join("(?:<[^<>]*>)*")}))`, "g");
  return [...before.slice(from, shared + REACH).matchAll(word)].some(({ 1: found = "", index }) => {
    const [head, tail] = [before.slice(0, from + index), before.slice(from + index + found.length)];
    const tags = found.match(/<[^<>]*>/g)?.join("") ?? "";
    return [added + tags, tags + added].some((middle) => withoutEmptyElements(head + middle + tail) === wanted);
  });
}

function withoutEmptyElements(html: string): string {
  const shorter = html.replace(EMPTY_ELEMENT, "");
  return shorter === html ? html : withoutEmptyElements(shorter);
}

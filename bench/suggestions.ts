import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import type { DocumentText } from "../lib/anchor/document/document-text.ts";
import { toDocument } from "../lib/core/read/document.ts";
import { previewSelection } from "../lib/core/suggestions/preview.ts";
import { toSourceSpan } from "../lib/markdown/rendered-text.ts";
import { MarginError } from "../lib/model/errors.ts";
import { faultIn, showsSentence, toHtml, type WordEdit } from "./support/judge-edit.ts";
import { seededRandom } from "./support/random.ts";

// Makes one-word suggestions on the Markdown in some folders, and has cmark-gfm judge each result. Writes nothing.
// tsx bench/suggestions.ts [--edits N] [--seed N] FOLDER...     N edits in each folder

interface Sentence {
  document: DocumentText;
  text: string;
  line: string;
  hasMarkup: boolean;
}

/** Where no space parts words, two characters count as one. */
const WORD =
  /(?<![\p{sc=Latin}\d])\p{sc=Latin}{2,}(?![\p{sc=Latin}\d])|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]{2}/gu;
const SENTENCE = /\S.*?(?:[.!?](?=\s)|[。！？]|(?=\t)|$)/gs;
const LINE = /\S.*/g;

const { values, positionals: folders } = parseArgs({
  options: { edits: { type: "string", default: "300" }, seed: { type: "string", default: "1" } },
  allowPositionals: true,
});
if (folders.length === 0) throw new Error("Name some folders of Markdown files.");
const random = seededRandom(Number(values.seed));
const htmlOf = new Map<DocumentText, string>();

async function sentencesIn(folder: string): Promise<Sentence[]> {
  const sentences: Sentence[] = [];
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md"));
  for (const name of names.sort()) {
    const document = toDocument(join(folder, name), readFileSync(join(folder, name))).text;
    const rendered = await document?.rendered();
    if (!document || !rendered) continue;
    for (const block of rendered.blocks) {
      const parts = rendered.text.slice(block.start, block.end).matchAll(block.type === "code" ? LINE : SENTENCE);
      for (const { 0: text, index } of parts) {
        if ((text.match(WORD)?.length ?? 0) < 2) continue;
        const { start, end } = toSourceSpan(rendered, {
          start: block.start + index,
          end: block.start + index + text.length,
        });
        sentences.push({
          document,
          // As it is typed: on one line.
          text: block.type === "code" ? text : text.replace(/\s+/g, " "),
          line: `${document.positionAt(start).line}-${document.positionAt(end).line}`,
          hasMarkup: block.type !== "code" && /[<_*`[\\&$~]/.test(document.source.slice(start, end)),
        });
      }
    }
  }
  return sentences;
}

/** Three in five replace a word, one deletes it, and one puts another before it. */
function editOf(quote: string): WordEdit {
  const { 0: word, index } = random.pick([...quote.matchAll(WORD)]);
  const [head, tail] = [quote.slice(0, index), quote.slice(index + word.length)];
  const isLatin = /\p{sc=Latin}/u.test(word);
  const added = isLatin ? "zqxjv" : "龘靐";
  const kind = !isLatin || (/(?:^| )$/.test(head) && /^[ .,:;]|^$/.test(tail)) ? random.below(5) : 2;
  if (kind === 0) {
    const suggestion = !isLatin ? head + tail : head === "" ? tail.trimStart() : head.slice(0, -1) + tail;
    return { quote, suggestion, removed: word, added: "" };
  }
  if (kind === 1) return { quote, suggestion: head + added + (isLatin ? " " : "") + word + tail, removed: "", added };
  return { quote, suggestion: head + added + tail, removed: word, added };
}

/** The names of the counts that this edit adds to. */
async function attempt({ document, line }: Sentence, edit: WordEdit): Promise<string[]> {
  const { quote, suggestion, removed, added } = edit;
  const report = (what: string, more = {}): void =>
    console.error(`${document.path}:${line}: ${what}`, JSON.stringify({ quote, suggestion, ...more }));
  const preview = await previewSelection(document, { quote, line }, suggestion).catch((error) => {
    if (error instanceof MarginError && /^quote matches/.test(error.message)) return undefined;
    throw error;
  });
  if (!preview) return ["ambiguous"];
  if (preview.refusal !== undefined) {
    report("refused");
    return ["edits", "refused"];
  }
  const { source } = document;
  const { start } = document.lineSpan(preview.line, preview.line);
  const edited = source.slice(0, start) + preview.after + source.slice(start + preview.before.length);
  const html = htmlOf.get(document) ?? toHtml(source);
  htmlOf.set(document, html);
  const fault = faultIn(html, toHtml(edited), edit);
  if (fault) report(fault, preview);
  const space = removed === "" || added === "" ? /\s/g : /^$/g;
  const growth = edited.replace(space, "").length - source.replace(space, "").length;
  const isWordAlone = growth === added.length - removed.length;
  if (!fault && !isWordAlone) report("markup too", preview);
  return [
    "edits",
    ...(fault ? ["wrong"] : []),
    ...(isWordAlone ? [] : ["markup too"]),
    ...(showsSentence(html, quote) ? [] : ["read otherwise"]),
  ];
}

const none = (): Record<string, number> => ({
  edits: 0,
  wrong: 0,
  refused: 0,
  "markup too": 0,
  "read otherwise": 0,
  ambiguous: 0,
});
const table: Record<string, Record<string, number>> = {};
const total = none();
for (const folder of folders) {
  const sentences = await sentencesIn(folder);
  if (sentences.length === 0) throw new Error(`${folder} has no Markdown.`);
  const marked = sentences.filter(({ hasMarkup }) => hasMarkup);
  const counts = none();
  for (let draw = 0; draw < Number(values.edits); draw++) {
    // Plain sentences are easy, so every other one is drawn from those with markup.
    const sentence = random.pick(draw % 2 === 0 && marked.length > 0 ? marked : sentences);
    for (const name of await attempt(sentence, editOf(sentence.text)))
      for (const row of [counts, total]) row[name] = (row[name] ?? 0) + 1;
  }
  table[basename(folder)] = counts;
  htmlOf.clear();
}
console.table({ ...table, total });
process.exitCode = total.wrong === 0 ? 0 : 1;

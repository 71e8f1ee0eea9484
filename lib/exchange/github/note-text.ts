import { createHash } from "node:crypto";
import { fenceFor } from "../../markdown/escape.ts";

/** What a message says. */
export interface NoteText {
  body: string;
  suggestion?: string;
}

/** How a suggestion is written on GitHub, which can only replace whole lines. */
export interface Block {
  /** `proposed` is for a place where GitHub must not offer to apply it. */
  language: "suggestion" | "proposed";
  /** The rest of the first and of the last line, around the passage. */
  before: string;
  after: string;
  /** Set where the lines are more than those three put together, because Markdown had to be escaped or balanced. */
  rewritten?: { suggestion: string; lines: string };
}

export const WHOLE_LINES: Block = { language: "suggestion", before: "", after: "" };
export const NOT_APPLICABLE: Block = { language: "proposed", before: "", after: "" };

/** Without what GitHub and its editor change by themselves. */
export function tidy(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(/^\n+/, "").trimEnd();
}

export function digest(text: string): string {
  return createHash("sha256").update(tidy(text)).digest("hex").slice(0, 16);
}

/** The body, and then the suggestion in a fence that nothing in either can close. */
export function writeNoteText({ body, suggestion }: NoteText, block: Block | undefined): string {
  if (suggestion === undefined || !block) return tidy(body);
  const lines =
    block.rewritten?.suggestion === suggestion ? block.rewritten.lines : block.before + suggestion + block.after;
  const fence = fenceFor(`${body}\n${lines}`);
  return tidy(`${tidy(body)}\n\n${fence}${block.language}\n${lines && `${lines}\n`}${fence}`);
}

/** A block that cannot be the message's one suggestion stays in the body, so that no words are lost. */
export function readNoteText(text: string, block: Block | undefined): NoteText {
  const found = block && (findClosingBlock(text, block.language) ?? findOnlyBlock(text, block.language));
  // One blank line would read as no lines, which deletes.
  if (!found || found.content === "\n") return { body: text };
  const lines = found.content.slice(0, -1);
  const suggestion = suggestionIn(lines, block);
  if (suggestion === undefined) return { body: text };
  const rest = [text.slice(0, found.start), text.slice(found.end)].map(tidy).filter(Boolean);
  return { body: rest.join("\n\n"), suggestion };
}

function suggestionIn(lines: string, { before, after, rewritten }: Block): string | undefined {
  if (rewritten) return lines === rewritten.lines ? rewritten.suggestion : undefined;
  const fits = lines.startsWith(before) && lines.slice(before.length).endsWith(after);
  return fits ? lines.slice(before.length, lines.length - after.length) : undefined;
}

interface FoundBlock {
  start: number;
  end: number;
  content: string;
}

/** The block that `writeNoteText` makes: last, with the longest fence. It is found even after a fence that was left open. */
function findClosingBlock(text: string, language: string): FoundBlock | undefined {
  const fence = text.slice(text.lastIndexOf("\n") + 1);
  const opening = `${fence}${language}\n`;
  const start = /^`{3,}$/.test(fence) ? text.indexOf(fence) : -1;
  if (start < 0 || !`\n${text}`.startsWith(`\n${opening}`, start)) return undefined;
  const content = text.slice(start + opening.length, -fence.length);
  return content.includes(fence) ? undefined : { start, end: text.length, content };
}

function findOnlyBlock(text: string, language: string): FoundBlock | undefined {
  const found: FoundBlock[] = [];
  let open: { fence: string; info: string; start: number; contentStart: number } | undefined;
  for (const { 0: line, 1: fence = "", 2: info = "", index } of text.matchAll(/^ {0,3}(`{3,}|~{3,})(.*)$/gm)) {
    const end = index + line.length;
    if (!open) open = { fence, info: info.trim(), start: index, contentStart: end + 1 };
    else if (info.trim() === "" && fence.startsWith(open.fence)) {
      if (open.info === language) found.push({ start: open.start, end, content: text.slice(open.contentStart, index) });
      open = undefined;
    }
  }
  return found.length === 1 ? found[0] : undefined;
}

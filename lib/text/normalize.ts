import { append, type DerivedText } from "./offsets.ts";

const UNEVEN_SPACE = /\s{2,}|[^\S ]/g;
// The range beside the marks is the Korean vowels and finals, which compose as accents do.
const UNEVEN_SPACE_OR_CLUSTER = /\s{2,}|[^\S ]|[^\s\p{M}]?[\p{M}\u1160-\u11ff]+|[^\0-\x7f]/gu;

/** The form in which texts are compared: one space for each run of white space, and accents composed. */
export function normalize(text: string): string {
  return text.replace(UNEVEN_SPACE, " ").normalize("NFC");
}

/** As `normalize`, with the way back. */
export function normalizeWithMap(text: string): DerivedText {
  const normalized: DerivedText = { text: "", runs: [] };
  let done = 0;
  for (const match of text.matchAll(text === text.normalize("NFC") ? UNEVEN_SPACE : UNEVEN_SPACE_OR_CLUSTER)) {
    const replacement = normalize(match[0]);
    if (replacement === match[0]) continue;
    append(normalized, text.slice(done, match.index), done, match.index);
    done = match.index + match[0].length;
    append(normalized, replacement, match.index, done);
  }
  append(normalized, text.slice(done), done, text.length);
  return normalized;
}

/** The form in which people's names and addresses are compared. */
export function comparableName(name: string): string {
  return name.normalize("NFC").toLowerCase();
}

/** Keeps every offset. */
export function straightenQuotes(text: string): string {
  return text.replace(/[‘’‚‛]/g, "'").replace(/[“”„‟]/g, '"');
}

/** What cannot be seen, and the typographic forms of what a keyboard has. */
const UNTYPED = / ?\p{DI}[\p{DI} ]*|[‘’‚‛′ʼ‹›“”„‟″«»‐-―−…ﬀ-ﬆ！-～]/gu;

/** Normalized text as someone would type what they see of it, with the way back. */
export function asTyped(text: string): DerivedText {
  const typed: DerivedText = { text: "", runs: [] };
  let done = 0;
  for (const { 0: found, index } of text.matchAll(UNTYPED)) {
    append(typed, text.slice(done, index), done, index);
    done = index + found.length;
    const space = found.indexOf(" ");
    if (space >= 0) append(typed, " ", index + space, index + space + 1);
    else if (!/\p{DI}/u.test(found)) append(typed, keyboardForm(found), index, done);
  }
  append(typed, text.slice(done), done, text.length);
  return typed;
}

function keyboardForm(character: string): string {
  if (/[‐-―−]/.test(character)) return "-";
  return straightenQuotes(character.replace(/[′ʼ‹›]/, "'").replace(/[″«»]/, '"')).normalize("NFKC");
}

/** Where `needle` starts, overlapping matches included. An empty needle is nowhere. */
export function occurrences(haystack: string, needle: string, most = Number.POSITIVE_INFINITY): number[] {
  const starts: number[] = [];
  if (needle === "") return starts;
  for (let at = haystack.indexOf(needle); at >= 0; at = haystack.indexOf(needle, at + 1)) {
    if (starts.push(at) >= most) break;
  }
  return starts;
}

import { append, type DerivedText } from "../../text/offsets.ts";

/** Scripts that put no spaces between words. Each character is a token, and a word is found as a phrase of them. */
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー]`;
/** Signs count as tokens, so that `C++` is not `C#`. Other punctuation only parts words. */
const SIGN = String.raw`[[\p{S}#%&@]--[\x60~]]`;
const LETTER = String.raw`[[\p{L}\p{N}\p{M}]--${UNSPACED}]`;
const TOKEN = new RegExp(`${LETTER}+|${UNSPACED}|${SIGN}`, "gv");
const IS_WORD = new RegExp(`^${LETTER}`, "v");
const GAP = String.raw`[^\p{L}\p{N}\p{M}${SIGN}]`;

/** A character with the marks on it, unless it is plain ASCII. */
const CLUSTER = /\P{M}?[\p{M}\u1160-\u11ff\uff9e\uff9f]+|[^\0-\x7f]/gu;
/** Those of Latin, Greek, Cyrillic, Hebrew and Arabic, and emoji styles. In other scripts a mark makes another letter. */
const ACCENTS = /[\u0300-\u036f]|[\u0591-\u05bd]|[\u064b-\u065f]|\ufe0f/g;
/** Letters that Unicode does not take apart. */
const PLAIN: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ" };

/** One word or `"phrase"` of a query. */
export interface Term {
  /** None, if it is all punctuation. */
  tokens: string[];
  /** Whether the last token may be the start of a longer word. */
  isPrefix: boolean;
  /** Finds it in text that is in `searchForm`. */
  pattern: RegExp;
}

function plainCluster(cluster: string): string {
  const letter = cluster.normalize("NFKD").toLowerCase().replace(ACCENTS, "").normalize("NFC");
  return PLAIN[letter] ?? letter;
}

/** Lower case, without accents. */
export function searchForm(text: string): string {
  return (/[^\0-\x7f]/.test(text) ? text.replace(CLUSTER, plainCluster) : text).toLowerCase();
}

/** As `searchForm`, with the way back. */
export function searchFormWithMap(text: string): DerivedText {
  const plain: DerivedText = { text: "", runs: [] };
  let done = 0;
  for (const { 0: cluster, index } of text.matchAll(CLUSTER)) {
    append(plain, text.slice(done, index).toLowerCase(), done, index);
    done = index + cluster.length;
    append(plain, plainCluster(cluster), index, done);
  }
  append(plain, text.slice(done).toLowerCase(), done, text.length);
  return plain;
}

export function tokenize(plain: string): string[] {
  return plain.match(TOKEN) ?? [];
}

/** A pair of quotation marks is the only syntax. One without a partner is punctuation like any other. */
export function parseQuery(query: string): Term[] {
  const parts = [...searchForm(query).matchAll(/["“]\s*([^\s"“”][^"“”]*)["”]|\S+/g)];
  return parts.map(([word, phrase]) => {
    const text = phrase?.trim() ?? word;
    const tokens = tokenize(text);
    const last = tokens.at(-1) ?? "";
    const isPrefix = phrase === undefined && IS_WORD.test(last) && (text.endsWith(last) || text.endsWith("*"));
    return {
      tokens,
      isPrefix,
      pattern: new RegExp(tokens.length > 0 ? patternOf(tokens, isPrefix) : literal(text), "gv"),
    };
  });
}

function patternOf(tokens: readonly string[], isPrefix: boolean): string {
  const patterns = tokens.map((token, index) => {
    if (!IS_WORD.test(token)) return literal(token);
    // The look behind comes after the word, so that the engine can skip ahead to it.
    const start = `${literal(token)}(?<!${LETTER}${literal(token)})`;
    return isPrefix && index === tokens.length - 1 ? `${start}${LETTER}*` : `${start}(?!${LETTER})`;
  });
  return patterns.join(`${GAP}*`);
}

function literal(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

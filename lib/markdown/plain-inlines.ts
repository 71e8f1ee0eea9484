import type { Span } from "../text/offsets.ts";

/** Emphasis and links nest no deeper than this in ordinary writing. */
const DEEPEST = 4;
const SPECIAL = /[\\&<\]$]|`+|\*+|_+|~+|!?\[|(?:https?:\/\/|www\.)\S*|[\w.+-]@/gi;
const ESCAPED = /[!-/:-@[-`{-~]/;
const ENTITY = /&#?\w{1,32};/y;
const TARGET = /\([^\s()<>\\]*(?: "[^"\\\n]*")?\)/y;
const REFERENCE = /\[([^[\]\\]{0,999})\]/y;
const END_OF_MATH = /[^$]*\$(?:\$|(?<=\S\$)(?!\w))/y;
const LONGEST_LABEL = 999;

/** Markup that is not shown. An escape hides only its first character, and maps to the source as a whole. */
export interface Hidden extends Span {
  isEscape?: boolean;
}

/** As the parser compares labels. */
export function normaliseLabel(label: string): string {
  return label
    .replace(/[\t\n\r ]+/g, " ")
    .replace(/^ | $/g, "")
    .toLowerCase()
    .toUpperCase();
}

/** The markup in a paragraph, in order; `undefined` unless all of it is of the kinds that can be read in one way only. */
export function plainMarkup(text: string, labels: ReadonlySet<string>): Hidden[] | undefined {
  const scanner = new Scanner(text, labels);
  return scanner.scan() ? scanner.hidden.sort((a, b) => a.start - b.start) : undefined;
}

/** Each method reads one mark and gives the offset after it, or `undefined` to leave the paragraph to the parser. */
class Scanner {
  readonly hidden: Hidden[] = [];
  readonly #text: string;
  readonly #labels: ReadonlySet<string>;
  readonly #open: { mark: string; start: number }[] = [];
  #lastLink = -1;

  constructor(text: string, labels: ReadonlySet<string>) {
    this.#text = text;
    this.#labels = labels;
  }

  scan(): boolean {
    for (let at: number | undefined = 0; at !== undefined && this.#open.length <= DEEPEST; ) {
      SPECIAL.lastIndex = at;
      const match = SPECIAL.exec(this.#text);
      if (!match) return this.#open.length === 0;
      at = this.#read(match[0], match.index, match.index + match[0].length);
    }
    return false;
  }

  #read(mark: string, start: number, end: number): number | undefined {
    const next = this.#text.charAt(end);
    // A bare address swallows whatever marks stand in it.
    if (mark.length === 2 && mark[1] === "@") return undefined;
    switch (mark[0]) {
      case "\\":
        if (!ESCAPED.test(next)) return next === "\n" ? undefined : end;
        this.hidden.push({ start, end: end + 1, isEscape: true });
        return end + 1;
      case "&":
        return this.#matchAt(ENTITY, start) ? undefined : end;
      case "<":
        return next === " " ? end : undefined;
      case "$":
        return next === "$" || (next.trim() !== "" && this.#matchAt(END_OF_MATH, end)) ? undefined : end;
      case "`":
        return this.#code(mark, start, end);
      case "*":
      case "_":
      case "~":
        return this.#emphasis(mark, start, end);
      case "!":
      case "[":
        this.#open.push({ mark, start });
        return next === "^" ? undefined : end;
      case "]":
        return this.#closeBracket(start, end);
      default:
        return /[\\&<[\]`*_~$]/.test(mark) ? undefined : end;
    }
  }

  #code(mark: string, start: number, end: number): number | undefined {
    const close = this.#text.indexOf(mark, end);
    const after = close + mark.length;
    if (close < 0 || this.#text[after] === "`" || /\s/.test(this.#text.charAt(end))) return undefined;
    this.hidden.push({ start, end }, { start: close, end: after });
    return after;
  }

  #emphasis(mark: string, start: number, end: number): number | undefined {
    const neighbours = [this.#text.charAt(start - 1), this.#text.charAt(end)];
    if (mark.length > 2 || /[*_~]/.test(neighbours.join(""))) return undefined;
    const [before, after] = neighbours.map(flankOf);
    const opens = after === "letter" || (after === "sign" && before !== "letter");
    const closes = before === "letter" || (before === "sign" && after !== "letter");
    if ((!opens && !closes) || (mark[0] === "_" && before === "letter" && after === "letter")) return end;
    if (closes && this.#open.at(-1)?.mark === mark) this.#open.pop();
    else if (opens && !(closes && this.#open.some((open) => open.mark[0] === mark[0])))
      this.#open.push({ mark, start });
    else return undefined;
    this.hidden.push({ start, end });
    return end;
  }

  #closeBracket(start: number, end: number): number | undefined {
    const opener = this.#open.pop();
    if (!opener?.mark.endsWith("[")) return undefined;
    const textStart = opener.start + opener.mark.length;
    const after = this.#endOfLink(this.#text.slice(textStart, start), end);
    if (after === undefined) return /[([]/.test(this.#text.charAt(end)) ? undefined : end;
    if (this.#lastLink > opener.start) return undefined;
    if (opener.mark === "[") this.#lastLink = start;
    this.hidden.push({ start: opener.start, end: textStart }, { start, end: after });
    return after;
  }

  #endOfLink(linkText: string, at: number): number | undefined {
    const isDefined = (label: string): boolean =>
      label.length <= LONGEST_LABEL && this.#labels.has(normaliseLabel(label));
    if (this.#text[at] === "(") return this.#matchAt(TARGET, at) ? TARGET.lastIndex : undefined;
    if (this.#text[at] !== "[") return isDefined(linkText) ? at : undefined;
    const reference = this.#matchAt(REFERENCE, at);
    return reference && !reference[1]?.startsWith("^") && isDefined(reference[1] || linkText)
      ? REFERENCE.lastIndex
      : undefined;
  }

  #matchAt(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.#text);
  }
}

function flankOf(character: string): "space" | "sign" | "letter" {
  if (character.trim() === "") return "space";
  if (character < "\x80") return ESCAPED.test(character) ? "sign" : "letter";
  return /[\p{P}\p{S}]/u.test(character) ? "sign" : "letter";
}

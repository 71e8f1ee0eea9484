import { invalidInput } from "../model/errors.ts";
import { exceeds, formatSize, LIMITS } from "../model/limits.ts";

/** Quotes and lists inside one another. The parser's time and memory grow with the square of this. */
const MAX_NESTING = 100;
/** Stars or underscores in a row, and marks in one paragraph: the worst arrangement of either takes seconds. */
const MAX_RUN = 1000;
const MAX_MARKS = 3000;
/** The parser's time grows with the square of a table's rows; this many take seconds. */
const MAX_ROWS = 5000;
const TOO_DEEP = new RegExp(
  String.raw`^(?:[ \t]*(?:>|(?:[-+*]|\d{1,9}[.)])[ \t]|\[\^[^\s\]]{1,999}\]:)){${MAX_NESTING + 1}}|^[ \t>]{${MAX_NESTING * 2 + 1},}(?:[-+*]|\d{1,9}[.)])[ \t]`,
  "m",
);

/** Refuses, in one quick pass, Markdown that would take the parser minutes or all the memory. */
export function checkMarkdownLimits(source: string): void {
  if (exceeds(source, LIMITS.renderedDocument)) refuse(`is larger than ${formatSize(LIMITS.renderedDocument)}`);
  if (TOO_DEEP.test(source)) refuse(`nests quotes or lists more than ${MAX_NESTING} deep`);
  for (const [run] of source.matchAll(/\*{8,}|_{8,}/g)) {
    if (run.length > MAX_RUN) refuse(`has more than ${MAX_RUN} of '${run[0]}' in a row`);
  }
}

/** The same for a text that the parser is to get at once. Long tables of plain rows never reach it. */
export function checkParserLimits(text: string): void {
  checkMarkdownLimits(text);
  const open: string[] = [];
  let images = 0;
  for (const [mark] of text.includes("![") ? text.matchAll(/!?\[|\]|\n\n/g) : []) {
    if (mark === "\n\n") [open.length, images] = [0, 0];
    else if (mark === "]") images -= open.pop() === "![" ? 1 : 0;
    else if (open.push(mark) && mark === "![" && ++images > MAX_NESTING)
      refuse(`nests images more than ${MAX_NESTING} deep`);
  }
  let rows = 0;
  for (const line of text.length > MAX_ROWS * 2 ? text.split("\n") : []) {
    if (line.trim() === "") rows = 0;
    else if (rows > 0 || (/^[-:|>\s]+$/.test(line) && line.includes("|") && line.includes("-"))) rows++;
    if (rows > MAX_ROWS) refuse(`has a table of more than ${MAX_ROWS} rows`);
  }
}

/**
 * Each of `* _ ~ [ ] <` may be tried against every earlier one in its paragraph. They are counted as the parser
 * meets them, before it pairs them, because only it knows which are in code and where a paragraph ends.
 */
export class MarkupBudget {
  readonly #marks = new WeakMap<object, number>();
  #pairs = 0;

  get spent(): number {
    return this.#pairs;
  }

  spend(paragraph: object): void {
    const earlier = this.#marks.get(paragraph) ?? 0;
    this.#marks.set(paragraph, earlier + 1);
    this.charge(earlier);
  }

  charge(pairs: number): void {
    this.#pairs += pairs;
    if (this.#pairs > MAX_MARKS ** 2 / 2) {
      refuse(`has more markup than about ${MAX_MARKS} emphasis and link marks in one paragraph`);
    }
  }
}

function refuse(reason: string): never {
  throw invalidInput(
    `the Markdown ${reason}, the limit for quoting rendered text`,
    "Select by --line alone, or comment on the whole document.",
  );
}

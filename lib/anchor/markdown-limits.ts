import { invalidInput } from "../model/errors.ts";
import { exceeds, formatSize, LIMITS } from "../model/limits.ts";

/** Quotes and lists inside one another. The parser's time and memory grow with the square of this. */
const MAX_NESTING = 100;
const TOO_DEEP = new RegExp(
  String.raw`^(?:[ \t]*(?:>|(?:[-+*]|\d{1,9}[.)])[ \t]|\[\^[^\s\]]{1,999}\]:)){${MAX_NESTING + 1}}|^[ \t>]{${MAX_NESTING * 2 + 1},}(?:[-+*]|\d{1,9}[.)])[ \t]`,
  "m",
);

/** Refuses, in one quick pass, Markdown that would take the parser minutes or all the memory. */
export function checkMarkdownLimits(source: string): void {
  if (exceeds(source, LIMITS.renderedDocument)) refuse(`is larger than ${formatSize(LIMITS.renderedDocument)}`);
  if (TOO_DEEP.test(source)) refuse(`nests quotes or lists more than ${MAX_NESTING} deep`);
}

function refuse(reason: string): never {
  throw invalidInput(
    `the Markdown ${reason}, the limit for quoting rendered text`,
    "Select by --line alone, or comment on the whole document.",
  );
}

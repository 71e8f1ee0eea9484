import { invalidInput, MarginError, toMarginError } from "../model/errors.ts";
import { isRecord, isString } from "../model/shapes.ts";

/** One input of an operation. The flags, batch keys, tool arguments and request fields all come from these. */
export interface Field {
  /** `strings` takes one string or a list. `range` takes a line number, or a string `N` or `N-M`. */
  type: "string" | "strings" | "range" | "number" | "boolean";
  describe: string;
  required?: boolean;
  choices?: readonly string[];
  /** Other names for it. One of a single letter is a short flag. */
  aliases?: readonly string[];
}

export type Fields<Input> = { readonly [Name in keyof Input]-?: Field };

const TYPES: Record<Field["type"], { fits: (value: unknown) => boolean; name: string }> = {
  string: { fits: isString, name: "a string" },
  strings: { fits: (value) => [value].flat().every(isString), name: "a string or a list of strings" },
  range: { fits: (value) => isString(value) || Number.isInteger(value), name: "a line number or a string N-M" },
  number: { fits: (value) => Number.isFinite(value) && Number(value) >= 0, name: "a number that is not negative" },
  boolean: { fits: (value) => typeof value === "boolean", name: "true or false" },
};

/** Checks input from outside against an operation's fields. Null counts as absent. */
export function validateInput<Input>(fields: Fields<Input>, raw: unknown): Input {
  if (!isRecord(raw)) throw invalidInput("the input must be an object");
  const known: [string, Field][] = Object.entries(fields);
  const input: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(raw)) {
    if (value === undefined || value === null) continue;
    const [name, field] = known.find(([name, { aliases }]) => name === key || aliases?.includes(key)) ?? [];
    if (!name || !field) {
      const candidates = known.map(([name]) => name);
      throw invalidInput(`unknown field '${key}'`, `The fields are: ${candidates.join(", ")}.`, {
        field: key,
        candidates,
      });
    }
    if (name in input) throw invalidInput(`'${name}' is given twice`, undefined, { field: name });
    input[name] = checkValue(name, field, value);
  }
  const missing = known.find(([name, { required }]) => required && toList(input[name]).length === 0);
  if (missing) throw invalidInput(`'${missing[0]}' is required`, `${missing[1].describe}.`, { field: missing[0] });
  return input as Input;
}

function checkValue(name: string, { type, choices }: Field, value: unknown): unknown {
  if (!TYPES[type].fits(value)) throw invalidInput(`'${name}' must be ${TYPES[type].name}`, undefined, { field: name });
  const odd = choices && toList(value).find((item) => !choices.includes(String(item)));
  if (odd !== undefined)
    throw invalidInput(`invalid ${name} '${odd}'`, `Choose one of: ${choices?.join(", ")}.`, {
      field: name,
      candidates: choices,
    });
  return value;
}

export function camelCase(name: string): string {
  return name.replace(/-[a-z]/g, (start) => start.charAt(1).toUpperCase());
}

/**
 * Messages name a field by its flag, `--old-line`. This spells it `'oldLine'`, for the faces that take keys.
 * Text in quotation marks or backticks is a whole command or the user's own words, and stays as it is.
 */
export function withKeys(text: string, fields: object): string {
  return text.replace(/`[^`]*`|"[^"]*"|(?<!\w)'[^']*'|--([a-z][a-z-]*)/g, (flag, name: string = "") =>
    Object.hasOwn(fields, camelCase(name)) ? `'${camelCase(name)}'` : flag,
  );
}

/** The same error, with `withKeys` applied to its message and hint. What git or the system said is left as it is. */
export function inKeys(cause: unknown, fields: object, { keepMessage = false } = {}): MarginError {
  const error = toMarginError(cause);
  const { kind, facts } = error;
  const message = keepMessage || kind === "failure" ? error.message : withKeys(error.message, fields);
  const hint = error.hint && withKeys(error.hint, fields);
  return message === error.message && hint === error.hint
    ? error
    : new MarginError(kind, message, { hint, facts, cause });
}

export function toList<Item>(value: Item | readonly Item[] | undefined): Item[] {
  return value === undefined ? [] : ([value].flat() as Item[]);
}

export const ID_FIELD: Field = {
  type: "string",
  required: true,
  describe: "A comment's id, or a unique prefix of four or more characters",
};
export const IDS_FIELD: Field = { ...ID_FIELD, type: "strings", aliases: ["ids"] };
export const BODY_FIELD: Field = { type: "string", aliases: ["m"], describe: "The text, in Markdown" };
export const TAG_FIELD: Field = { type: "strings", aliases: ["tags"], describe: "A tag to add; repeat for several" };
export const PURGE_FIELD: Field = {
  type: "boolean",
  describe: "In the side layout: erase the text from every log and from the history too",
};
export const RANGE_FIELD: Field = {
  type: "string",
  aliases: ["base"],
  describe: "BASE or BASE..HEAD [default: the work tree against the default branch, or the parent in a Graphite stack]",
};
export const REF_FIELD: Field = { type: "string", describe: "Read this commit or branch, not the work tree" };

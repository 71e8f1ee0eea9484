// Models fill in what they should leave out and clients change its type, so arguments are read generously here.
// What is left is validated by the operation, as on every face.
import type { Field } from "../core/fields.ts";
import { parseJsonOrUndefined } from "../model/json.ts";

/** Gemini CLI adds the first to every call. */
const CLIENTS_OWN = /^(?:wait_for_previous$|_)/;

/** Models send 0 for a number that they mean to leave out. For these fields it can mean nothing else. */
const NEVER_ZERO = new Set(["limit", "maxChars"]);

interface Options {
  /** Keeps unknown keys, so that the call is refused. One may be a misspelt safeguard, such as `dryRun`. */
  isStrict: boolean;
  notice(message: string): void;
}

export function readArguments(
  fields: Record<string, Field>,
  given: Record<string, unknown>,
  { isStrict, notice }: Options,
): Record<string, unknown> {
  const input: Record<string, unknown> = Object.create(null);
  let hasFiller = false;
  for (const [key, value] of Object.entries(given)) {
    const [name, field] = Object.entries(fields).find((entry) => namesOf(...entry).includes(plain(key))) ?? [];
    if (!name || !field) {
      if (CLIENTS_OWN.test(key) || isEmpty(value)) continue;
      if (isStrict || resemblesField(plain(key), fields)) input[key] = value;
      else notice(`'${key}' is not an argument of this tool, and was ignored.`);
    } else if (isEmpty(value) && !field.required && name !== "suggest") hasFiller ||= value !== null;
    else if (String(value) === "0" && (field.type === "range" || NEVER_ZERO.has(name))) hasFiller = true;
    else input[name in input ? key : name] = toChoice(field, toType(field.type, value));
  }
  if (input.suggest === "" && (hasFiller || (input.kind ?? "suggestion") !== "suggestion")) {
    delete input.suggest;
    notice("The empty 'suggest' was ignored. To suggest a deletion, send no other empty argument and no other kind.");
  }
  return input;
}

function plain(key: string): string {
  return key.replace(/(?<=.)[_-]/g, "").toLowerCase();
}

function namesOf(name: string, { aliases = [] }: Field): string[] {
  return [name, ...aliases].map(plain);
}

/** `lines` for `line` is a mistake to correct, and so is trying to sign as someone else. */
function resemblesField(key: string, fields: Record<string, Field>): boolean {
  return ["author", ...Object.keys(fields).map(plain)].some(
    (name) => name.length > 3 && (key.includes(name) || name.startsWith(key)),
  );
}

function isEmpty(value: unknown): boolean {
  return (
    value === null || value === "" || value === "[]" || (Array.isArray(value) && value.every((item) => item === ""))
  );
}

/** `Open` for `open`, `blocked_by` for `blocked-by`. */
function toChoice({ choices }: Field, value: unknown): unknown {
  return (typeof value === "string" && choices?.find((choice) => plain(choice) === plain(value))) || value;
}

/** The value in the field's type, where it can be read in only one way; else as it came. */
function toType(type: Field["type"], value: unknown): unknown {
  const parsed = typeof value === "string" && type !== "string" ? (parseJsonOrUndefined(value) ?? value) : value;
  const toText = (item: unknown): unknown => (Number.isSafeInteger(item) ? String(item) : item);
  switch (type) {
    case "string":
      return toText(Array.isArray(value) && value.length === 1 ? value[0] : value);
    case "strings":
      return Array.isArray(parsed) ? parsed.filter((item) => item !== "").map(toText) : toText(value);
    case "range":
      if (Array.isArray(parsed) && parsed.length <= 2) return parsed.join("-");
      return typeof value === "string" ? value.replace(/\bL(?=\d)/g, "") : value;
    case "number":
      return parsed;
    case "boolean":
      return /^(?:true|1)$/i.test(String(value)) || (/^(?:false|0)$/i.test(String(value)) ? false : value);
  }
}

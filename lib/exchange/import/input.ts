import type { z } from "zod";
import { invalidInput, type MarginError, toMarginError } from "../../model/errors.ts";
import { parseJsonOrUndefined } from "../../model/json.ts";
import { isRecord } from "../../model/shapes.ts";
import { decodeText } from "../../text/decode.ts";
import { firstIndex } from "../../text/offsets.ts";

type Path = readonly PropertyKey[];

export interface Line {
  number: number;
  text: string;
  /** Undefined if it is not JSON. */
  value: unknown;
}

/** A value that does not fit its format. Finding its line takes a slower parser, so that is left until it happens. */
export class Misfit extends Error {
  readonly path: Path;

  constructor(message: string, path: Path) {
    super(message);
    this.path = path;
  }
}

/** The YAML parser, which also finds the lines of JSON values, reads about a megabyte a second. */
const LONGEST_TEXT_TO_SEARCH = 4_000_000;
const NOTHING_IMPORTED = "Nothing was imported. Correct the file, or export it again.";

/** A file's data, ready for an importer. */
export class Input {
  readonly name: string;
  readonly syntax: "value" | "lines" | "notes" | "database";
  /** For `lines` and `notes`, that of the first line that holds an object. For a database, its rows by table. */
  readonly value: unknown;
  readonly #text: string;

  constructor(name: string, syntax: Input["syntax"], value: unknown, text = "") {
    this.name = name;
    this.syntax = syntax;
    this.value = value;
    this.#text = text;
  }

  /** The whole value, or the part of it under some keys, if it fits. */
  check<Value>(schema: z.ZodType<Value>, keys: readonly string[] = []): Value {
    if (this.syntax === "lines" || this.syntax === "notes") throw jsonError(this.name, this.#text);
    const part = keys.reduce((value, key) => (isRecord(value) ? value[key] : undefined), this.value);
    const { success, data, error } = schema.safeParse(part);
    if (success) return data;
    throw new Misfit(explain(error, keys), [...keys, ...(error.issues[0]?.path ?? [])]);
  }

  /** For formats with one value a line: those that are not blank. */
  lines(): Line[] {
    return linesOf(this.#text);
  }

  checkLine<Value>({ number, value }: Line, schema: z.ZodType<Value>): Value {
    if (value === undefined) throw broken(this.name, number, "not valid JSON");
    const { success, data, error } = schema.safeParse(value);
    if (success) return data;
    throw broken(this.name, number, explain(error));
  }

  async toError({ message, path }: Misfit): Promise<MarginError> {
    if (this.#text === "" || this.#text.length > LONGEST_TEXT_TO_SEARCH) return broken(this.name, undefined, message);
    const { isNode, parseDocument } = await import("yaml");
    // Between JSON's values a tab is white space, and YAML refuses it.
    const document = parseDocument(this.#text.replaceAll("\t", " "), { uniqueKeys: false, logLevel: "silent" });
    const nearest = path.map((_, cut) => document.getIn(path.slice(0, path.length - cut), true)).find(isNode);
    return broken(this.name, lineAt(this.#text, nearest?.range?.[0] ?? 0), message);
  }
}

/** Reads JSON, one JSON object a line, or YAML, in any encoding that documents may have. */
export async function parseText(name: string, bytes: Uint8Array): Promise<Input> {
  const decoded = decodeText(bytes);
  if (!decoded || decoded.encoding === "unknown")
    throw invalidInput(`${name} is neither text in a known encoding nor a SQLite database`, "Save it as UTF-8.");
  // Files that were joined can have a byte order mark on any line.
  const text = decoded.text.replace(/^\ufeff/gm, "");
  if (text.trim() === "") throw invalidInput(`${name} is empty`);
  const whole = parseJsonOrUndefined(text);
  if (whole !== undefined) return new Input(name, "value", whole, text);
  const looksLikeJson = /^\s*[[{]/.test(text);
  const first = parseJsonOrUndefined((looksLikeJson ? /\S.*/ : /^\{.*/m).exec(text)?.[0] ?? "");
  if (isRecord(first)) return new Input(name, "lines", first, text);
  if (/\.json(?:ld?)?$/i.test(name) || (looksLikeJson && !/\.ya?ml$/i.test(name))) throw jsonError(name, text);
  return new Input(name, "value", await parseYaml(name, text), text);
}

export function parseNotes(ref: string, text: string): Input {
  return new Input(ref, "notes", linesOf(text).find(({ value }) => isRecord(value))?.value ?? [], text);
}

async function parseYaml(name: string, text: string): Promise<unknown> {
  const { parseDocument, visit } = await import("yaml");
  const document = parseDocument(text, { prettyErrors: false, logLevel: "error" });
  const [error] = document.errors;
  if (error) throw broken(name, lineAt(text, error.pos[0]), `not valid YAML: ${error.message}`);
  try {
    // Unquoted, the commit 12e4567 and the quote 1.10 would become numbers and lose their spelling.
    visit(document, {
      Scalar(_key, node): void {
        if (typeof node.value === "number") node.value = node.source;
      },
    });
    return document.toJS();
  } catch (cause) {
    throw broken(name, undefined, `not valid YAML: ${toMarginError(cause).message}`);
  }
}

function linesOf(text: string): Line[] {
  return text.split("\n").flatMap((line, index) => {
    const trimmed = line.trim();
    return trimmed === "" ? [] : [{ number: index + 1, text: trimmed, value: parseJsonOrUndefined(trimmed) }];
  });
}

/** Node does not always say where JSON went wrong. It is on the first line that no continuation could make right. */
function jsonError(name: string, text: string): MarginError {
  const ends = Array.from(`${text.trimEnd()}\n`.matchAll(/\n/g), ({ index }) => index + 1);
  const index = firstIndex(ends.length, (line) => isPastRepair(text.slice(0, ends[line])));
  const reason = index < ends.length ? "not valid JSON" : "not valid JSON: it ends too early";
  return broken(name, Math.min(index + 1, ends.length), reason);
}

function isPastRepair(start: string): boolean {
  try {
    JSON.parse(start);
    return false;
  } catch (error) {
    const { message } = toMarginError(error);
    const position = /JSON at position (\d+)/.exec(message)?.[1];
    return position === undefined ? !message.startsWith("Unexpected end") : Number(position) < start.length;
  }
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

function explain({ issues: [issue] }: z.ZodError, keys: Path = []): string {
  const path = [...keys, ...(issue?.path ?? [])]
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`))
    .join("");
  const problem = issue?.message.replace(/^Invalid \w+: /, "").replace("received undefined", "but it is missing");
  return path === "" ? `${problem}` : `${path.replace(/^\./, "")}: ${problem}`;
}

function broken(name: string, line: number | undefined, reason: string): MarginError {
  return invalidInput(`${name}${line === undefined ? "" : `, line ${line}`}: ${reason}`, NOTHING_IMPORTED);
}

import type { Options } from "yargs";
import { Parser } from "yargs/helpers";
import { type Field, validateInput } from "../core/fields.ts";
import { invalidInput, type MarginError, toMarginError } from "../model/errors.ts";
import { type Command, fieldsOf, flagOf } from "./command.ts";
import { guessArgument, guessFlag } from "./guesses.ts";

export interface Invocation {
  /** The command's input, not yet validated. */
  input: Record<string, unknown>;
  format: string;
  /** The values of `-C`, in order. */
  folders: string[];
  wantsHelp: boolean;
}

const DEFAULT_FORMATS = ["text", "json"];

export function globalOptions(formats: readonly string[] = DEFAULT_FORMATS): Record<string, Options> {
  return {
    format: { type: "string", describe: `Output as ${formats.join(", ")} [default: ${formats[0]}]` },
    json: { type: "boolean", describe: "Short for --format json" },
    C: { type: "string", describe: "Run as if started in this folder" },
    help: { type: "boolean", alias: "h", describe: "Show this help" },
  };
}

export function commandOptions(command: Command): Record<string, Options> {
  return Object.fromEntries(
    fieldsOf(command).map(([name, { type, describe, choices, aliases = [] }]) => [
      flagOf(name),
      {
        type: type === "boolean" ? "boolean" : "string",
        describe: choices ? describe.replace(/(?= \[default|$)/, `: ${choices.join(", ")}`) : describe,
        alias: aliases.map(flagOf),
      } satisfies Options,
    ]),
  );
}

/** yargs without its guesses: no `--no-body`, `--body.x` or `--authorId`, and no numbers made of ids. */
export const NO_GUESSES = {
  "boolean-negation": false,
  "camel-case-expansion": false,
  "dot-notation": false,
  "parse-numbers": false,
  "parse-positional-numbers": false,
} as const;

export function parseArguments(command: Command, args: readonly string[]): Invocation {
  const options = { ...commandOptions(command), ...globalOptions(command.formats) };
  const { masked, values } = maskValues(args, options);
  const usageError = (message: string, guess?: string): MarginError =>
    invalidInput(message, `${guess ? `${guess} ` : ""}See \`margin ${command.name} --help\`.`);
  if (masked.includes("--help") || masked.includes("-h"))
    return { input: {}, format: "text", folders: [], wantsHelp: true };
  // The parser alone: a whole yargs takes longer to set up than most commands take to run.
  const parsed = Parser(masked, {
    string: namesOf(options, "string"),
    boolean: namesOf(options, "boolean"),
    alias: Object.fromEntries(Object.entries(options).map(([name, { alias = [] }]) => [name, [alias].flat()])),
    configuration: NO_GUESSES,
  });
  const known = ["_", ...namesOf(options)];
  const unknown = Object.keys(parsed).filter((name) => !known.includes(name));
  if (unknown[0] !== undefined)
    throw usageError(`unknown flag: ${unknown.join(", ")}`, guessFlag(command, Object.keys(options), unknown[0]));

  const unmask = (masks: unknown): string[] =>
    [masks ?? []].flat().map((mask) => values[Number.parseInt(String(mask), 10)] ?? "");
  const rest = unmask(parsed._);
  const positionals = new Map<string, string[]>();
  const fields = new Map(fieldsOf(command));
  for (const name of command.positionals ?? []) {
    // A flag fills its positional, so that `link --id A B` means what it says.
    if (fields.get(name)?.type === "strings") positionals.set(name, rest.splice(0));
    else if (parsed[flagOf(name)] === undefined) positionals.set(name, rest.splice(0, 1));
  }
  if (rest[0] !== undefined) throw usageError(`unexpected argument '${rest[0]}'`, guessArgument(command, rest[0]));

  const input: Record<string, unknown> = {};
  for (const [name, field] of fields) {
    const flag = flagOf(name);
    input[name] =
      field.type === "boolean"
        ? parsed[flag]
        : toValue(flag, field, [...(positionals.get(name) ?? []), ...unmask(parsed[flag])]);
  }
  return {
    input,
    format: chooseFormat(command, [...unmask(parsed.format), ...(parsed.json ? ["json"] : [])]),
    folders: unmask(parsed.C),
    wantsHelp: false,
  };
}

/** Validates as every face does, and names a field by its flag unless it needs none. */
export function checkInput(command: Command, input: unknown): object {
  try {
    return validateInput(command.fields, input);
  } catch (error) {
    const { message, hint, facts: { field = "" } = {} } = toMarginError(error);
    if (command.positionals?.includes(field)) throw error;
    throw invalidInput(message.replace(`'${field}'`, `--${flagOf(field)}`), hint);
  }
}

/**
 * Swaps every value for its index. yargs would take `--body "- item"` for two flags, drop `--body -`, and strip the
 * quotation marks from `--body='"this"'`; this way it never sees a user's text. As in git, the word after a flag that
 * takes a value is that value, whatever it looks like.
 */
function maskValues(args: readonly string[], options: Record<string, Options>): { masked: string[]; values: string[] } {
  const valueFlags = new Set(namesOf(options, "string").map((name) => (name.length === 1 ? `-${name}` : `--${name}`)));
  const masked: string[] = [];
  const values: string[] = [];
  const mask = (value: string): string => `${values.push(value) - 1}#`;
  const waiting = [...args];
  for (let arg = waiting.shift(); arg !== undefined; arg = waiting.shift()) {
    const [, flag = "", attached] = /^(--[^=]+)(?:=(.*))?$/s.exec(arg) ?? /^(-[^-])(.+)?$/s.exec(arg) ?? [];
    if (arg === "--") masked.push(...waiting.splice(0).map(mask));
    else if (attached !== undefined && !valueFlags.has(flag) && /^--|^-.=/.test(arg))
      masked.push(`${flag}=${toBoolean(flag, attached.replace(/^=/, ""), options)}`);
    else if (!valueFlags.has(flag)) masked.push(flag === "" ? mask(arg) : arg);
    else {
      const value = attached ?? waiting.shift();
      if (value === undefined) throw invalidInput(`${flag} needs a value`);
      masked.push(flag, mask(value));
    }
  }
  return { masked, values };
}

/** yargs reads anything but `true` as false, so that `--dry-run=1` would delete. A flag that is unknown is left to it. */
function toBoolean(flag: string, value: string, options: Record<string, Options>): boolean {
  const isKnown = namesOf(options).includes(flag.replace(/^-+/, ""));
  if (value === "true" || value === "false" || !isKnown) return value === "true";
  throw invalidInput(`${flag} takes true or false, not '${value}'`, `Write ${flag} by itself to turn it on.`);
}

/** With their aliases. */
function namesOf(options: Record<string, Options>, ofType?: Options["type"]): string[] {
  return Object.entries(options)
    .filter(([, { type }]) => ofType === undefined || type === ofType)
    .flatMap(([name, { alias = [] }]) => [name, alias].flat());
}

function toValue(flag: string, { type }: Field, values: string[]): unknown {
  const [value, another] = values;
  if (value === undefined || type === "strings") return value === undefined ? undefined : values;
  if (another !== undefined) throw invalidInput(`--${flag} is given more than once`);
  return type === "number" && value.trim() !== "" ? Number(value) : value;
}

function chooseFormat({ formats = DEFAULT_FORMATS }: Command, given: readonly string[]): string {
  const [format = formats[0] ?? "text", another] = new Set(given);
  if (another !== undefined) throw invalidInput(`two formats are asked for: ${format} and ${another}`, "Choose one.");
  // `text` is accepted everywhere, and means the command's usual output.
  if (formats.includes(format) || format === "text") return formats.includes(format) ? format : (formats[0] ?? format);
  throw invalidInput(`invalid format '${format}'`, `Choose one of: ${formats.join(", ")}.`);
}

import yargs, { type Argv } from "yargs";
import { invalidInput, type MarginError } from "../model/errors.ts";
import { commandOptions, globalOptions, NO_GUESSES } from "./arguments.ts";
import { type Command, fieldsOf, flagOf } from "./command.ts";
import { GROUPS } from "./groups.ts";

declare module "yargs" {
  // In yargs since 17.7, and missing from its types.
  interface Argv<T> {
    usageConfiguration(configuration: { "hide-types": boolean }): this;
  }
}

const MAX_WIDTH = 110;

function newParser(): Argv {
  const parser = yargs().scriptName("margin").locale("en");
  return parser.help(false).version(false).exitProcess(false).parserConfiguration(NO_GUESSES);
}

export async function loadGroups(): Promise<{ title: string; commands: Command[] }[]> {
  return Promise.all(
    GROUPS.map(async ({ title, commands }) => ({
      title,
      commands: await Promise.all(Object.values(commands).map(async (load) => (await load()).default)),
    })),
  );
}

export function usageOf(command: Command): string {
  const fields = new Map(fieldsOf(command));
  const positionals = (command.positionals ?? []).map((name) => {
    const word = `${flagOf(name).toUpperCase()}${fields.get(name)?.type === "strings" ? "..." : ""}`;
    return fields.get(name)?.required ? word : `[${word}]`;
  });
  return ["margin", command.name, ...positionals, "[options]"].join(" ");
}

export async function commandHelp(command: Command, columns = MAX_WIDTH): Promise<string> {
  const [own, global] = [commandOptions(command), globalOptions(command.formats)];
  const options = await newParser()
    .usage([`Usage: ${usageOf(command)}`, `${command.summary}.`, command.details].filter(Boolean).join("\n\n"))
    .options({ ...own, ...global })
    .group(Object.keys(own), "Options:")
    .group(Object.keys(global), "For every command:")
    .usageConfiguration({ "hide-types": true })
    .wrap(Math.min(columns, MAX_WIDTH))
    .getHelp();
  // yargs would wrap the examples into columns, and then they could not be copied.
  return `${options.trimEnd()}\n\nExamples:\n${command.examples.map(([line, what]) => `  # ${what}\n  ${line}`).join("\n")}`;
}

/** With `first`, only the subcommands of that word. */
export async function overview(first?: string): Promise<string> {
  const groups = (await loadGroups())
    .map(({ title, commands }) => ({
      title,
      commands: commands.filter(({ name }) => !first || name.startsWith(`${first} `)),
    }))
    .filter(({ commands }) => commands.length > 0);
  const width = Math.max(...groups.flatMap(({ commands }) => commands.map(({ name }) => name.length)));
  const sections = groups.map(({ title, commands }) =>
    [`${title}:`, ...commands.map(({ name, summary }) => `  ${name.padEnd(width)}  ${summary}`)].join("\n"),
  );
  const examples = first
    ? groups.flatMap(({ commands }) => commands.map(({ examples }) => examples[0]?.[0]))
    : [
        'margin add README.md --quote "some words in it" -m "Is this still true?"',
        "margin list",
        "margin resolve k3x9",
      ];
  return [
    "Usage: margin [-C DIR] COMMAND [options]",
    "Comments on documents and code that live in the repository and travel with it.",
    ...sections,
    ["Examples:", ...examples].join("\n  "),
    "`margin COMMAND --help` has a command's flags and examples, `margin --version` the version,\nand `margin completion` a script for completion in bash or zsh.",
  ].join("\n\n");
}

/** Words that other tools use. By their spelling alone, `unresolve` would lead to `resolve`, and `remove` too. */
const SYNONYMS: Record<string, readonly string[]> = {
  add: ["comment", "new", "create", "annotate", "suggest"],
  reopen: ["unresolve", "undismiss", "open"],
  delete: ["remove", "rm"],
  resolve: ["close", "done"],
  list: ["ls", "threads", "comments"],
  reply: ["answer", "respond"],
  approve: ["lgtm"],
  "approve --withdraw": ["unapprove", "withdraw"],
  "request-changes": ["reject"],
  reanchor: ["move", "mv"],
  sync: ["push", "pull", "fetch"],
  "--version": ["version"],
};

export async function unknownCommand(word: string): Promise<MarginError> {
  const meant = Object.keys(SYNONYMS).find((command) => SYNONYMS[command]?.includes(word));
  if (meant) return invalidInput(`unknown command '${word}'`, `Did you mean ${meant}? See \`margin --help\`.`);
  let guess = "";
  (await parserForAll())
    .recommendCommands()
    .fail((message) => {
      guess ||= message;
    })
    .parse([word], {}, (_error, _parsed, output) => {
      guess ||= output.split("\n").at(-1) ?? "";
    });
  return invalidInput(
    `unknown command '${word}'`,
    `${guess.startsWith("Did you mean") ? `${guess} ` : ""}See \`margin --help\`.`,
  );
}

/** `completion` prints the shell's script, which calls back with `--get-yargs-completions`. */
export async function complete(args: readonly string[]): Promise<string> {
  let text = "";
  await (await parserForAll()).completion("completion", false).parseAsync([...args], {}, (_error, _parsed, output) => {
    text = output;
  });
  // yargs offers a one-letter flag as `--m`.
  return text
    .split("\n")
    .filter((line) => !/^--\w(?::|$)/.test(line))
    .join("\n");
}

async function parserForAll(): Promise<Argv> {
  const commands = (await loadGroups()).flatMap((group) => group.commands);
  const declare = (parser: Argv, command: Command): Argv =>
    parser.options({ ...commandOptions(command), ...globalOptions(command.formats) });
  const parser = newParser();
  for (const command of commands.filter(({ name }) => !name.includes(" ")))
    parser.command(command.name, command.summary, (inner) => declare(inner, command));
  for (const first of new Set(commands.flatMap(({ name }) => name.split(" ").slice(0, -1)))) {
    parser.command(first, `See margin ${first} --help`, (inner) => {
      for (const command of commands.filter(({ name }) => name.startsWith(`${first} `))) {
        inner.command(command.name.slice(first.length + 1), command.summary, (innermost) =>
          declare(innermost, command),
        );
      }
    });
  }
  return parser;
}

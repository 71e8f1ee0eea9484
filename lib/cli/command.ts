import type { Field, Fields } from "../core/fields.ts";
import { type Operation, perform, resultAsJson } from "../core/operations/operation.ts";
import type { Session } from "./session.ts";

export interface Command<Input = object> {
  /** One word, or two for a subcommand. */
  name: string;
  summary: string;
  /** More for `--help`. */
  details?: string;
  /** Each is a flag, in kebab case. */
  fields: Fields<Input>;
  /** The fields that may be given without their flag, in order. One of type `strings` takes all the rest. */
  positionals?: readonly string[];
  /** What `--format` accepts, the default first. Unless stated, `text` and `json`. */
  formats?: readonly string[];
  examples: readonly (readonly [command: string, what: string])[];
  /** `input` has been checked against `fields`. Resolves to the exit code. */
  run(session: Session, input: Input): Promise<number>;
}

/** Commands by name. Each is loaded only when it runs, or when help lists it. */
export interface CommandGroup {
  title: string;
  commands: Record<string, () => Promise<{ default: Command }>>;
}

export function fieldsOf(command: Command): [string, Field][] {
  return Object.entries(command.fields);
}

export function flagOf(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

interface Presentation<Input, Result> extends Pick<Command, "details" | "positionals" | "formats" | "examples"> {
  /** The result for people. */
  text(result: Result, session: Session, input: Input): string | Promise<string>;
}

/** The command that performs an operation and prints its result. */
export function commandFor<Input, Result>(
  operation: Operation<Input, Result>,
  { text, ...help }: Presentation<Input, Result>,
): Command<Input> {
  return {
    name: operation.name,
    summary: operation.summary,
    fields: operation.fields,
    ...help,
    async run(session, input): Promise<number> {
      const result = await perform(await session.workspace(), operation, input);
      if (session.format === "json") await session.printJson(resultAsJson(operation, result));
      else await session.print(await text(result, session, input));
      return 0;
    },
  };
}

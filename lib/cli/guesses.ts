// What someone may have meant by a flag or an argument that the command does not take.
import { type Command, fieldsOf, flagOf } from "./command.ts";

/** Flags that git and the forges' tools have, with ours for each. */
const SYNONYMS = new Map(Object.entries({ message: "body", text: "body", l: "line", L: "line", branch: "ref" }));

/** What people give without its flag. */
const OFTEN_BARE = Object.entries({ body: "text after -m", line: "a line after --line", ref: "a branch after --ref" });

export function guessFlag(command: Command, flags: readonly string[], given: string): string | undefined {
  const name =
    flags.find((one) => one === SYNONYMS.get(given)) ??
    flags.find((one) => one.length > 1 && given.length > 2 && (one.startsWith(given) || given.startsWith(one)));
  return guessChoice(command, given) ?? (name && `Did you mean --${name}?`);
}

export function guessArgument(command: Command, given: string): string | undefined {
  const places = OFTEN_BARE.filter(([name]) => name in command.fields).map(([, place]) => place);
  return (
    guessChoice(command, given) ??
    ("body" in command.fields ? `Put ${new Intl.ListFormat("en").format(places)}.` : undefined)
  );
}

/** As in `init side`, or `list --resolved`. */
function guessChoice(command: Command, given: string): string | undefined {
  const [name] = fieldsOf(command).find(([, { choices }]) => choices?.includes(given)) ?? [];
  return name && `Did you mean --${flagOf(name)} ${given}?`;
}

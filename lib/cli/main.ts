import { packageVersion } from "../core/installation.ts";
import { invalidInput, systemCode, toMarginError } from "../model/errors.ts";
import { checkInput, parseArguments } from "./arguments.ts";
import { GROUPS } from "./groups.ts";
import { Session } from "./session.ts";
import type { Terminal } from "./terminal.ts";

const COMMANDS = new Map(GROUPS.flatMap(({ commands }) => Object.entries(commands)));

/** Runs one command line and gives its exit code. */
export async function main(args: readonly string[], terminal: Terminal): Promise<number> {
  // A failed write reaches the command through its callback; unheard, it would also be thrown from the stream.
  terminal.stdout().on("error", () => {});
  try {
    return await dispatch(args, terminal);
  } catch (cause) {
    // The reader has seen enough, as in `margin list | head`.
    if (systemCode(cause) === "EPIPE") return 0;
    const { message, hint, code } = toMarginError(cause);
    const session = new Session(terminal);
    session.tell("error", terminal.env.MARGIN_DEBUG && cause instanceof Error ? (cause.stack ?? message) : message);
    if (hint !== undefined) session.hint(hint);
    return code;
  }
}

async function dispatch(args: readonly string[], terminal: Terminal): Promise<number> {
  const start = findCommandWord(args);
  const [first, second] = args.slice(start);
  if (first === "help") return dispatch([...args.slice(start + 1), "--help"], terminal);
  const words = COMMANDS.has(`${first} ${second}`) ? 2 : 1;
  const load =
    args[0] === "--get-yargs-completions" ? undefined : COMMANDS.get(args.slice(start, start + words).join(" "));
  if (!load) return answerWithoutCommand(args, start, new Session(terminal));

  const command = (await load()).default;
  const { input, wantsHelp, ...settings } = parseArguments(command, args.toSpliced(start, words));
  const session = new Session(terminal, settings);
  if (!wantsHelp) return command.run(session, checkInput(command, input));
  const { commandHelp } = await import("./help.ts");
  await session.print(await commandHelp(command, terminal.stdout().columns));
  return 0;
}

/** Steps over the flags that may come before the command. */
function findCommandWord(args: readonly string[]): number {
  let index = 0;
  for (let arg = args[0]; arg?.startsWith("-"); arg = args[index]) index += arg === "-C" || arg === "--format" ? 2 : 1;
  return index;
}

async function answerWithoutCommand(args: readonly string[], start: number, session: Session): Promise<number> {
  const first = args[start];
  const subcommands = [...COMMANDS.keys()].filter((name) => name.startsWith(`${first} `));
  const isOwn = subcommands.length > 0 || first === "completion" || args[0] === "--get-yargs-completions";
  const code = isOwn ? undefined : await (await import("./external.ts")).runExternal(args, start, session.terminal);
  if (code !== undefined) return code;
  const help = await import("./help.ts");
  const wantsHelp = args.length === 0 || args.includes("--help") || args.includes("-h");
  if (args[0] === "--get-yargs-completions") await session.print(await help.complete(args));
  else if (first === "completion") await session.print(await help.complete([first]));
  else if (first === undefined && (args.includes("--version") || args.includes("-v")))
    await session.print(packageVersion());
  else if (first !== undefined && subcommands.length === 0) throw await help.unknownCommand(first);
  else if (wantsHelp) await session.print(await help.overview(first));
  else
    throw invalidInput(
      "a command is required",
      first ? `Choose one of: ${subcommands.join(", ")}.` : "See `margin --help`.",
    );
  return 0;
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { resolve } from "node:path";
import { findProgram } from "../core/installation.ts";
import { invalidInput, systemCode } from "../model/errors.ts";
import type { Terminal } from "./terminal.ts";

/**
 * Runs `margin-NAME` from the PATH for the word at `start`, as git runs `git-NAME`, and gives its exit code. Undefined if
 * there is no such program.
 */
export async function runExternal(
  args: readonly string[],
  start: number,
  terminal: Terminal,
): Promise<number | undefined> {
  const name = args[start] ?? "";
  const program = /^[a-z0-9][\w-]*$/i.test(name) ? findProgram(`margin-${name}`, terminal.env) : undefined;
  if (program === undefined) return undefined;
  // `-C` is margin's own. Other flags before the name go to the program, as if they came after it.
  const leading = args.slice(0, start);
  const folders = leading.filter((_, index) => leading[index - 1] === "-C");
  const flags = leading.filter((arg, index) => arg !== "-C" && leading[index - 1] !== "-C");
  const cwd = resolve(terminal.cwd, ...folders);
  const child = spawn(program, [...args.slice(start + 1), ...flags], { cwd, env: terminal.env, stdio: "inherit" });

  // A terminal sends Ctrl-C to both processes, and the program decides what it means.
  const listeners = { SIGINT: () => {}, SIGTERM: () => child.kill("SIGTERM"), SIGHUP: () => child.kill("SIGHUP") };
  for (const [signal, listener] of Object.entries(listeners)) process.on(signal, listener);
  try {
    const [code, signal] = (await once(child, "exit")) as [number, null] | [null, NodeJS.Signals];
    return signal === null ? code : 128 + constants.signals[signal];
  } catch (error) {
    throw invalidInput(
      `could not run ${program} in ${cwd} (${systemCode(error)})`,
      "Check the folder, and the program's first line.",
    );
  } finally {
    for (const [signal, listener] of Object.entries(listeners)) process.off(signal, listener);
  }
}

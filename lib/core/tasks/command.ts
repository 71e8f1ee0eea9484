import { type ChildProcess, spawn } from "node:child_process";
import { homedir } from "node:os";
import { Writable } from "node:stream";
import { findGit, inGitShell } from "../../git/programs.ts";
import { MarginError } from "../../model/errors.ts";
import { parseJsonOrUndefined } from "../../model/json.ts";
import { isRecord, isString } from "../../model/shapes.ts";
import type { Inquiry, Provider, Task } from "./task.ts";

const MAX_OUTPUT_LENGTH = 1024 * 1024;
const MAX_REASON_LENGTH = 300;

/** Windows has no groups of processes. There the command shares the console, which passes Ctrl-C on. */
const HAS_GROUPS = process.platform !== "win32";

/**
 * Ctrl-C does not reach a group of its own. So the group ends itself if descriptor 3 closes before a line has come, which
 * is when margin has died, however that happened.
 */
const WATCHDOG = "({ read -r _ || kill -KILL 0; } <&3 >/dev/null 2>&1 &); exec 3<&-\n";

export function commandKey(uri: string): string {
  return `margin.provider.${uri.slice(0, uri.indexOf(":")).toLowerCase()}.command`;
}

/** The command that the user's git settings name for the URI's scheme. */
export const commandProvider: Provider = (uri, inquiry) => {
  // A log can hold any text as a target. With a scheme in front, it cannot be taken for an option.
  const command = /^[a-z][a-z0-9+.-]*:[^\s\p{Cc}]+$/iu.test(uri) && inquiry.settings.get(commandKey(uri));
  return command ? async () => readAnswer(await run(command, uri, inquiry)) : undefined;
};

function run(command: string, uri: string, { workspace: { env, root }, signal }: Inquiry): Promise<string> {
  const child = spawn(findGit(env), inGitShell(HAS_GROUPS ? WATCHDOG + command : command, [uri]), {
    // Away from the clone, where a relative path or a package runner would find committed programs.
    cwd: env.HOME || homedir(),
    env: { ...env, MARGIN_ROOT: root },
    stdio: ["ignore", "pipe", "pipe", HAS_GROUPS ? "pipe" : "ignore"],
    // A group of its own, so that what it starts ends with it.
    detached: HAS_GROUPS,
  });
  const lifeline = child.stdio[3];
  if (lifeline instanceof Writable) lifeline.on("error", () => {});
  child.on("exit", () => lifeline instanceof Writable && lifeline.end("\n"));
  const output = { stdout: "", stderr: "" };
  const stop = (): void => end(child);
  for (const name of ["stdout", "stderr"] as const) {
    child[name]?.setEncoding("utf8").on("data", (text: string) => {
      output[name] += text;
      if (output[name].length > MAX_OUTPUT_LENGTH) stop();
    });
  }
  signal.addEventListener("abort", stop);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => {
      signal.removeEventListener("abort", stop);
      if (code === 0) return resolve(output.stdout);
      const said = output.stderr.trim().split("\n").at(-1)?.slice(0, MAX_REASON_LENGTH);
      reject(new MarginError("failure", `its provider failed${said ? `: ${said}` : "."}`));
    });
  });
}

function end(child: ChildProcess): void {
  child.stdout?.destroy();
  child.stderr?.destroy();
  try {
    if (child.pid !== undefined) process.kill(HAS_GROUPS ? -child.pid : child.pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

function readAnswer(text: string): Task {
  const answer = parseJsonOrUndefined(text);
  const { state, title } = isRecord(answer) ? answer : { state: undefined, title: undefined };
  if (state === "open" || state === "closed") return { state, title: isString(title) ? title : undefined };
  throw new MarginError("failure", 'its provider did not print JSON whose "state" is "open" or "closed".');
}

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { Uri } from "vscode";
import { asSentence } from "../../../lib/model/phrases.ts";

const PROGRAM = join(__dirname, "margin.cjs");

/** Starts the command line that the extension carries. `root` is the URI of a work tree. */
export function startMargin(args: readonly string[], root?: string): ChildProcessWithoutNullStreams {
  const folder = root === undefined ? [] : ["-C", Uri.parse(root).fsPath];
  // There is no terminal in which git could ask for a password.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1", GIT_TERMINAL_PROMPT: "0", NO_COLOR: "1" };
  return spawn(process.execPath, [PROGRAM, ...folder, ...args], { env, windowsHide: true });
}

/** What a command prints, and its warnings and hints. Rejects with what it said if it fails. */
export async function runMargin(
  root: string,
  args: readonly string[],
  input = "",
): Promise<{ output: string; notes: string }> {
  const child = startMargin(args, root);
  // A command that fails early never reads its input.
  child.stdin.on("error", () => {}).end(input);
  const [output, errors, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  if (code !== 0) throw new Error(asSentences(errors) || "Margin stopped without saying why.");
  return { output, notes: asSentences(errors) };
}

/** Turns a result, and the lines `error: …` and `hint: …`, into one paragraph. */
export function asSentences(printed: string): string {
  return printed
    .split(/^(?:error|warning|hint): /m)
    .map((part) => part.trim())
    .filter(Boolean)
    .map(asSentence)
    .join(" ");
}

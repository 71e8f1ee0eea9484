import type { SpawnSyncOptions } from "node:child_process";
import { randomUUID } from "node:crypto";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { MarginError } from "../model/errors.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

/**
 * The absolute path of a program on the PATH. Always start programs by such a path. Given a bare name, Windows or a
 * relative entry in the PATH could run a file from the clone.
 */
export function findProgram(name: string, env: Environment): string | undefined {
  const isWindows = process.platform === "win32";
  // A copy of the environment keeps Windows' own spelling, `Path`.
  const key = Object.keys(env).find((variable) => (isWindows ? variable.toUpperCase() : variable) === "PATH");
  const folders = (env[key ?? ""] ?? (isWindows ? "" : "/usr/bin:/bin")).split(delimiter);
  return folders
    .map((folder) => folder.replace(/^"(.*)"$/, "$1"))
    .filter(isAbsolute)
    .flatMap((folder) => (isWindows ? [".exe", ".com"] : [""]).map((ending) => join(folder, name + ending)))
    .find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findGit(env: Environment): string {
  const path = findProgram("git", env);
  if (path !== undefined) return path;
  throw new MarginError("failure", "git could not be started", { hint: "Install git, and put it on the PATH." });
}

/** Runs a command from git's settings as git would, with `args` after it, and says whether it succeeded. */
export function runInGitShell(
  command: string,
  args: readonly string[],
  options: { cwd: string; env: Environment } & Pick<SpawnSyncOptions, "stdio" | "input">,
): boolean {
  // Loaded only here, since the quickest commands start no process.
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  return spawnSync(findGit(options.env), inGitShell(command, args), options).status === 0;
}

/** The arguments that make git run such a command. It goes through an alias: on Windows only git knows where `sh` is. */
export function inGitShell(command: string, args: readonly string[]): string[] {
  // Git prefers a program `git-NAME` to an alias, so the name must be one that no clone can know.
  const alias = `margin-${randomUUID()}`;
  return ["-c", `alias.${alias}=!${command}`, alias, ...args];
}

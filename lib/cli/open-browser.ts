import { spawn } from "node:child_process";
import { isAbsolute } from "node:path";
import { findProgram } from "../core/installation.ts";
import type { Terminal } from "./terminal.ts";

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ["open"],
  // `start` exists only inside cmd, which would read the URL as a command line.
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

/** Hands a URL to `BROWSER` or the system's opener, with no shell between. */
export function openBrowser(url: string, env: Terminal["env"], onFailure: () => void): void {
  const [program = "xdg-open", ...args] = env.BROWSER ? [env.BROWSER] : (OPENERS[process.platform] ?? []);
  const path = isAbsolute(program) ? program : findProgram(program, env);
  if (path === undefined) onFailure();
  else
    spawn(path, [...args, url], { env, detached: true, stdio: "ignore" })
      .on("error", onFailure)
      .on("exit", (code) => code && onFailure())
      .unref();
}

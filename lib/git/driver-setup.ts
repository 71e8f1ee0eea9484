import { readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { addLocalAttributes, hasLocalAttributes } from "./attributes.ts";
import type { Checkout } from "./discover.ts";
import { inGitShell } from "./programs.ts";
import type { Settings } from "./settings.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

const DRIVER_KEY = "merge.margin.driver";
const CONFIG_DRIVER_KEY = "merge.comments-config.driver";

// The committed attributes say `merge=union`, which every clone has. Naming our driver there would make
// clones without margin conflict, so this clone overrides it in a file that is never committed.
const ATTRIBUTE_LINES = [".comments/**/*.jsonl merge=margin", ".comments/config.json merge=comments-config"];

// When two branches have each set .comments/ up, "parts" wins: somebody chose it, and "single" is only the default.
const CONFIG_DRIVER = [
  "{ test ! -s %O && grep -q single %A && grep -q parts %B && cp %B %A; }",
  "{ test ! -s %O && grep -q parts %A && grep -q single %B; }",
  "git merge-file %A %O %B",
].join(" || ");

/** Quotes a path for git's shell, which is `sh` on Windows too. */
export function shellWord(path: string): string {
  return `'${path.replaceAll(sep, "/").replaceAll("'", "'\\''")}'`;
}

/** Git expands `%` in a driver's command. */
function quote(path: string): string {
  return shellWord(path).replaceAll("%", "%%");
}

/**
 * Falls back to the `node` on the PATH, in case an upgrade has removed this one, and then to git's union merge. If the
 * command failed, git would leave only our side in the file, with no conflict markers to show it.
 */
export function driverCommand(node: string, script: string, isElectron = "electron" in process.versions): string {
  // Without this, VS Code's own program would open the files in a window and report success.
  const program = `${isElectron ? "ELECTRON_RUN_AS_NODE=1 " : ""}${quote(node)}`;
  const run = `${quote(script)} %O %A %B`;
  return `{ test -f ${quote(script)} && { ${program} ${run} || node ${run}; }; } || git merge-file --union %A %O %B`;
}

/** Tries the configured command, as git would run it, on a merge that its fallback gets wrong. */
export function driverWorks({ git }: Checkout, settings: Settings): Promise<boolean> {
  return inTemporaryFolder(async (folder) => {
    const files = { O: "a\n", A: "a\nb\n", B: "c\n" };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const command = (settings.get(DRIVER_KEY) ?? "false").replace(/%([OAB%])/g, (_, name: string) =>
      name === "%" ? name : shellWord(join(folder, name)),
    );
    const { exitCode } = await git.run(inGitShell(`exec </dev/null >/dev/null 2>&1\n${command}`, []));
    return exitCode === 0 && readFileSync(join(folder, "A"), "utf8") === "b\nc\n";
  });
}

export function hasDriverAttributes(checkout: Checkout): boolean {
  return hasLocalAttributes(checkout, ATTRIBUTE_LINES);
}

export function hasDriverCommand(settings: Settings): boolean {
  return settings.has(DRIVER_KEY);
}

/** The commands come first: an attribute that names a missing driver turns every merge into a conflict. */
export async function installDriver(checkout: Checkout, command: string): Promise<void> {
  await checkout.git.text(["config", "--local", "--replace-all", DRIVER_KEY, command]);
  await checkout.git.text(["config", "--local", "--replace-all", CONFIG_DRIVER_KEY, CONFIG_DRIVER]);
  addLocalAttributes(checkout, ATTRIBUTE_LINES);
}

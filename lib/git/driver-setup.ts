import { appendFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import type { Checkout } from "./discover.ts";
import { type Environment, splitAtNul } from "./git.ts";
import { runInGitShell } from "./programs.ts";
import type { Settings } from "./settings.ts";

const DRIVER_KEY = "merge.margin.driver";
const CONFIG_DRIVER_KEY = "merge.comments-config.driver";

// The committed attributes say `merge=union`, which every clone has. Naming our driver there would make
// clones without margin conflict, so this clone overrides it in a file that is never committed.
const ATTRIBUTE_LINES = [".comments/**/*.jsonl merge=margin", ".comments/config.json merge=comments-config"];

// When two branches each set .comments/ up, "parts" was somebody's choice, and "single" only the default.
const CONFIG_DRIVER = [
  "{ test ! -s %O && grep -q single %A && grep -q parts %B && cp %B %A; }",
  "{ test ! -s %O && grep -q parts %A && grep -q single %B; }",
  "git merge-file %A %O %B",
].join(" || ");

/** One word for git's shell, which is `sh` on Windows too. */
export function shellWord(path: string): string {
  return `'${path.replaceAll(sep, "/").replaceAll("'", "'\\''")}'`;
}

/** Git expands `%` in a driver's command. */
function quote(path: string): string {
  return shellWord(path).replaceAll("%", "%%");
}

/**
 * The `node` on the PATH stands in when an upgrade has removed this one. The union merge stands in for everything:
 * if the command failed, git would leave only our side in the file, with no conflict markers to show it.
 */
export function driverCommand(node: string, script: string, isElectron = "electron" in process.versions): string {
  // Without this, VS Code's own program would open the files in a window and report success.
  const program = `${isElectron ? "ELECTRON_RUN_AS_NODE=1 " : ""}${quote(node)}`;
  const run = `${quote(script)} %O %A %B`;
  return `{ test -f ${quote(script)} && { ${program} ${run} || node ${run}; }; } || git merge-file --union %A %O %B`;
}

/** Tries the configured command, as git would run it, on a merge that its fallback gets wrong. */
export function driverWorks({ root }: Checkout, settings: Settings, env: Environment): boolean {
  const folder = mkdtempSync(join(tmpdir(), "margin-driver-"));
  try {
    const files = { O: "a\n", A: "a\nb\n", B: "c\n" };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const command = (settings.get(DRIVER_KEY) ?? "false").replace(/%([OAB%])/g, (_, name: string) =>
      name === "%" ? name : shellWord(join(folder, name)),
    );
    return (
      runInGitShell(command, [], { cwd: root, env, stdio: "ignore" }) &&
      readFileSync(join(folder, "A"), "utf8") === "b\nc\n"
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The value of an attribute, for those of some files that have one. */
export async function readAttribute(
  { git }: Checkout,
  name: string,
  files: readonly string[],
): Promise<Map<string, string>> {
  const values = new Map<string, string>();
  if (files.length === 0) return values;
  const fields = splitAtNul(await git.text(["check-attr", "-z", "--stdin", name], { input: `${files.join("\0")}\0` }));
  for (let index = 0; index < fields.length; index += 3) {
    const [path = "", , value = ""] = fields.slice(index, index + 3);
    if (value !== "unspecified" && value !== "unset") values.set(path, value);
  }
  return values;
}

function attributesPath({ commonDir }: Checkout): string {
  return join(commonDir, "info", "attributes");
}

function readAttributes(checkout: Checkout): string {
  return existsSync(attributesPath(checkout)) ? readFileSync(attributesPath(checkout), "utf8") : "";
}

function missingAttributes(checkout: Checkout, lines: readonly string[]): string[] {
  const present = readAttributes(checkout).split(/\r?\n/);
  return lines.filter((line) => !present.includes(line));
}

/** Whether this clone's own attributes, which override all that are committed, have these lines. */
export function hasLocalAttributes(checkout: Checkout, lines: readonly string[]): boolean {
  return missingAttributes(checkout, lines).length === 0;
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

export function addLocalAttributes(checkout: Checkout, lines: readonly string[]): void {
  const missing = missingAttributes(checkout, lines);
  if (missing.length === 0) return;
  const separator = /[^\n]$/.test(readAttributes(checkout)) ? "\n" : "";
  mkdirSync(dirname(attributesPath(checkout)), { recursive: true });
  appendFileSync(attributesPath(checkout), `${separator}${missing.join("\n")}\n`);
}

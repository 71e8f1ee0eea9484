import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import type { Checkout } from "./discover.ts";
import type { Settings } from "./settings.ts";

const DRIVER_KEY = "merge.margin.driver";

// The committed attributes say `merge=union`, which every clone has. Naming our driver there would make
// clones without margin conflict, so this clone overrides it in a file that is never committed.
const ATTRIBUTE_LINE = ".comments/**/*.jsonl merge=margin";

/** One word for git's shell, which is `sh` on Windows too. Git expands `%` in a driver's command. */
function quote(path: string): string {
  return `'${path.replaceAll(sep, "/").replaceAll("'", "'\\''").replaceAll("%", "%%")}'`;
}

/**
 * The `node` on the PATH stands in when an upgrade has removed this one. The union merge stands in for everything:
 * if the command failed, git would leave only our side in the file, with no conflict markers to show it.
 */
export function driverCommand(node: string, script: string): string {
  const run = `${quote(script)} %O %A %B`;
  return `{ test -f ${quote(script)} && { ${quote(node)} ${run} || node ${run}; }; } || git merge-file --union %A %O %B`;
}

/** The script that the configured driver runs; undefined when there is no driver, or it is not of our making. */
export function configuredDriverScript(settings: Settings): string | undefined {
  const quoted = /^\{ test -f '((?:[^']|'\\'')*)' /.exec(settings.get(DRIVER_KEY) ?? "")?.[1];
  return quoted?.replaceAll("'\\''", "'").replaceAll("%%", "%");
}

function attributesPath({ commonDir }: Checkout): string {
  return join(commonDir, "info", "attributes");
}

function readAttributes(checkout: Checkout): string {
  return existsSync(attributesPath(checkout)) ? readFileSync(attributesPath(checkout), "utf8") : "";
}

export function hasDriverAttribute(checkout: Checkout): boolean {
  return readAttributes(checkout).split(/\r?\n/).includes(ATTRIBUTE_LINE);
}

export function hasDriverCommand(settings: Settings): boolean {
  return settings.has(DRIVER_KEY);
}

/** The command comes first: an attribute that names a missing driver turns every merge into a conflict. */
export async function installDriver(checkout: Checkout, command: string): Promise<void> {
  await checkout.git.text(["config", "--local", "--replace-all", DRIVER_KEY, command]);
  if (hasDriverAttribute(checkout)) return;
  const separator = /[^\n]$/.test(readAttributes(checkout)) ? "\n" : "";
  mkdirSync(dirname(attributesPath(checkout)), { recursive: true });
  appendFileSync(attributesPath(checkout), `${separator}${ATTRIBUTE_LINE}\n`);
}

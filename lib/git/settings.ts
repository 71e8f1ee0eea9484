import type { Checkout } from "./discover.ts";
import { type Environment, splitAtNul } from "./git.ts";

/** Git's configuration. Section and variable names are in lower case, and the last value of each wins. */
export type Settings = ReadonlyMap<string, string>;

export async function readSettings({ git }: Checkout): Promise<Settings> {
  return new Map(splitAtNul(await git.text(["config", "--list", "-z"])).map(parseSetting));
}

/** One entry of `git config -z`: the key, and after a newline the value. A key by itself means `true`. */
export function parseSetting(entry: string): [key: string, value: string] {
  const [key = "", ...value] = entry.split("\n");
  return [key, value.length > 0 ? value.join("\n") : "true"];
}

/** A path from the settings, in which `~` stands for the home folder. */
export function expandHome(path: string, env: Environment): string {
  return path.replace(/^~(?=\/|$)/, () => env.HOME || process.getBuiltinModule("node:os").homedir());
}

/** Reads a boolean as git does: an empty value is false. */
export function isTrue(value: string | undefined): boolean {
  return value !== undefined && !/^(?:false|no|off|0|)$/i.test(value);
}

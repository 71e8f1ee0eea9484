import type { Checkout } from "./discover.ts";
import { splitAtNul } from "./git.ts";

/** Git's configuration. Section and variable names are in lower case, and the last value of each wins. */
export type Settings = ReadonlyMap<string, string>;

export async function readSettings({ git }: Checkout): Promise<Settings> {
  return new Map(splitAtNul(await git.text(["config", "--list", "-z"])).map(parseSetting));
}

/** One entry of `git config -z`: the key, and after a newline the value. */
export function parseSetting(entry: string): [key: string, value: string] {
  const [key = "", ...value] = entry.split("\n");
  return [key, value.join("\n")];
}

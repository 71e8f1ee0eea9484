import type { Checkout } from "./discover.ts";
import { splitAtNul } from "./git.ts";

/** Git's configuration. Section and variable names are in lower case, and the last value of each wins. */
export type Settings = ReadonlyMap<string, string>;

export async function readSettings({ git }: Checkout): Promise<Settings> {
  const entries = splitAtNul(await git.text(["config", "--list", "-z"]));
  return new Map(
    entries.map((entry) => {
      const [key = "", ...value] = entry.split("\n");
      return [key, value.join("\n")];
    }),
  );
}

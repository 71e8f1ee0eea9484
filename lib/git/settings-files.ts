import { dirname, join, resolve } from "node:path";
import type { Checkout } from "./discover.ts";
import { type Environment, splitAtNul } from "./git.ts";
import { expandHome, parseSetting } from "./settings.ts";

/** Git's settings in the order that it reads them, and every file whose creation or change could alter them. */
export async function readSettingsAndFiles(
  { git, root, gitDir, commonDir }: Checkout,
  env: Environment,
): Promise<{ entries: [key: string, value: string][]; files: string[] }> {
  const home = env.HOME ?? "";
  const files = [
    env.GIT_CONFIG_SYSTEM ?? "/etc/gitconfig",
    env.GIT_CONFIG_GLOBAL ?? join(home, ".gitconfig"),
    join(env.XDG_CONFIG_HOME || join(home, ".config"), "git", "config"),
    join(commonDir, "config"),
    join(gitDir, "config.worktree"),
  ];
  const words = splitAtNul(await git.text(["config", "--list", "--show-origin", "-z"]));
  const entries: [string, string][] = [];
  for (let index = 0; index < words.length; index += 2) {
    const file = /^file:(.*)$/s.exec(words[index] ?? "")?.[1];
    const [key, value] = parseSetting(words[index + 1] ?? "");
    entries.push([key, value]);
    if (file !== undefined) files.push(file);
    // Git never names an included file that is missing or empty, but filling it would change the settings.
    if (/^include(?:if\..*)?\.path$/s.test(key))
      files.push(resolve(root, dirname(file ?? "."), expandHome(value, env)));
  }
  return { entries, files: [...new Set(files.map((file) => resolve(root, file)))] };
}

// A clone made with `--single-branch` or `--depth` fetches only the branches that its refspecs name.
import type { Git } from "./git.ts";
import { readSettings, type Settings } from "./settings.ts";

export function fetchesAllBranches(settings: Settings, remote: string): boolean {
  return /^\+?refs\/(?:heads\/)?\*:/m.test(settings.get(`remote.${remote}.fetch`) ?? "");
}

/** The remotes from which `git fetch` brings only some branches, and whether that goes for all of them. */
export async function findNarrowRemotes(git: Git): Promise<{ narrow: string[]; isAll: boolean }> {
  const settings = await readSettings({ git });
  const remotes = [...settings.keys()].flatMap((key) => /^remote\.(.+)\.fetch$/.exec(key)?.[1] ?? []);
  const narrow = remotes.filter((remote) => !fetchesAllBranches(settings, remote));
  return { narrow, isAll: narrow.length > 0 && narrow.length === remotes.length };
}

/** What to do where a plain `git fetch` would not bring a missing branch. Undefined where it would. */
export async function hintAtNarrowClone(git: Git): Promise<string | undefined> {
  const { narrow, isAll } = await findNarrowRemotes(git);
  if (!isAll) return undefined;
  return `This clone fetches only some branches. Run \`git remote set-branches --add ${narrow[0]} "*"\`, and then \`git fetch\`.`;
}

// A clone made with `--single-branch` or `--depth` fetches only the branches that its refspecs name.
import type { Git } from "./git.ts";
import { readSettings, type Settings } from "./settings.ts";

function refspecsOf(settings: Settings, remote: string): string {
  return settings.get(`remote.${remote}.fetch`) ?? "";
}

const EVERY_BRANCH = /^\+?refs\/(?:heads\/)?\*:/m;
const EXCLUSION = /^\^refs\/heads\//m;

export function fetchesAllBranches(settings: Settings, remote: string): boolean {
  return EVERY_BRANCH.test(refspecsOf(settings, remote)) && !EXCLUSION.test(refspecsOf(settings, remote));
}

/** The remotes that have no refspec for every branch, and whether each remote leaves out some branches in any way. */
export async function findNarrowRemotes(git: Git): Promise<{ narrow: string[]; isAll: boolean }> {
  const settings = await readSettings({ git });
  const remotes = [...settings.keys()].flatMap((key) => /^remote\.(.+)\.fetch$/.exec(key)?.[1] ?? []);
  return {
    narrow: remotes.filter((remote) => !EVERY_BRANCH.test(refspecsOf(settings, remote))),
    isAll: remotes.length > 0 && !remotes.some((remote) => fetchesAllBranches(settings, remote)),
  };
}

/** What to do where a plain `git fetch` would not bring a missing branch. Undefined where it would. */
export async function hintAtNarrowClone(git: Git): Promise<string | undefined> {
  const { narrow, isAll } = await findNarrowRemotes(git);
  if (!isAll || narrow.length === 0) return undefined;
  return `This clone fetches only some branches. Run \`git remote set-branches --add ${narrow[0]} "*"\`, and then \`git fetch\`.`;
}

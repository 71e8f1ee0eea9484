// A clone made with `--single-branch` or `--depth` fetches only the branches that its refspecs name.
import { groupBy } from "../model/collections.ts";
import type { Git } from "./git.ts";

/** The remotes from which `git fetch` brings only some branches, and whether that goes for all of them. */
export async function findNarrowRemotes(git: Git): Promise<{ narrow: string[]; isAll: boolean }> {
  const listing = (await git.ask(["config", "--get-regexp", "^remote\\..*\\.fetch$"])) ?? "";
  const remotes = groupBy([...listing.matchAll(/^remote\.(.+)\.fetch (.*)$/gm)], ([, remote = ""]) => remote);
  const narrow = [...remotes].flatMap(([remote, own]) => (own.some(([, , spec]) => spec?.includes("*")) ? [] : remote));
  return { narrow, isAll: narrow.length > 0 && narrow.length === remotes.size };
}

/** What to do where a plain `git fetch` would not bring a missing branch. Undefined where it would. */
export async function hintAtNarrowClone(git: Git): Promise<string | undefined> {
  const { narrow, isAll } = await findNarrowRemotes(git);
  if (!isAll) return undefined;
  return `This clone fetches only some branches. Run \`git remote set-branches ${narrow[0]} "*"\`, and then \`git fetch\`.`;
}

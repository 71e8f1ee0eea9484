import { addTo } from "../model/collections.ts";
import { type Git, splitAtNul } from "./git.ts";
import { WITHOUT_FETCHING } from "./objects.ts";

/** A file left its path: it was renamed, or without `to`, deleted. */
export interface Move {
  from: string;
  to?: string;
  /** Its contents before. */
  blob: string;
  /** The commit's time, in milliseconds. A staged move has none. */
  time?: number;
}

const RAW = ["-r", "-z", "--raw", "--no-abbrev", "--diff-filter=DR", "--no-ext-diff"];

/** The newest commits up to `head` with their times, oldest first. Merges are left out: their parents tell the story. */
export async function recentCommits(git: Git, head: string, count: number): Promise<{ id: string; time: number }[]> {
  const output = await git.text(["rev-list", "--no-merges", "--timestamp", `--max-count=${count}`, head, "--"]);
  return [...output.matchAll(/^(\d+) (\w+)$/gm)]
    .map(([, seconds, id = ""]) => ({ id, time: Number(seconds) * 1000 }))
    .reverse();
}

/** The moves that each commit made. A commit that made none is left out. */
export async function movesInCommits(git: Git, commits: readonly string[]): Promise<Map<string, Move[]>> {
  if (commits.length === 0) return new Map();
  return parseRaw(await findRenames(git, ["diff-tree", "--stdin", ...RAW], `${commits.join("\n")}\n`));
}

export async function stagedMoves(git: Git, head: string): Promise<Move[]> {
  return parseRaw(await findRenames(git, ["diff-index", "--cached", ...RAW, head])).get("") ?? [];
}

async function findRenames(git: Git, [command = "", ...args]: string[], input?: string): Promise<string> {
  const options = { input, env: WITHOUT_FETCHING };
  // A partial clone lacks the contents to compare, but can still tell a rename without edits.
  return (
    (await git.ask([command, "-M", ...args], options)) ?? (await git.ask([command, "-M100%", ...args], options)) ?? ""
  );
}

function parseRaw(output: string): Map<string, Move[]> {
  const byCommit = new Map<string, Move[]>();
  const words = splitAtNul(output);
  let commit = "";
  for (let index = 0; index < words.length; ) {
    const word = words[index++] ?? "";
    const [, blob, status] = /^:\d+ \d+ (\w+) \w+ ([DR])/.exec(word) ?? [];
    if (blob === undefined) commit = word;
    else addTo(byCommit, commit, { from: words[index++] ?? "", to: status === "R" ? words[index++] : undefined, blob });
  }
  return byCommit;
}

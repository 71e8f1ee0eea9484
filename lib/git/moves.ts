import { type Git, splitAtNul } from "./git.ts";
import { WITHOUT_FETCHING } from "./objects.ts";
import { findSmallRenames, type Unpaired } from "./small-renames.ts";

/** A file left its path: it was renamed, or without `to`, deleted. */
export interface Move {
  from: string;
  to?: string;
  /** Its contents before. */
  blob: string;
  /** The commit's time, in milliseconds. A staged move has none. */
  time?: number;
}

interface Changes extends Unpaired {
  renamed: Move[];
}

const RAW = ["-r", "-z", "--raw", "--no-abbrev", "--diff-filter=ADR", "--no-ext-diff"];

/** The newest commits up to `head` with their times, oldest first. Merges are left out: their parents tell the story. */
export async function recentCommits(git: Git, head: string, count: number): Promise<{ id: string; time: number }[]> {
  const output = await git.text(["rev-list", "--no-merges", "--timestamp", `--max-count=${count}`, head, "--"]);
  return [...output.matchAll(/^(\d+) (\w+)$/gm)]
    .map(([, seconds, id = ""]) => ({ id, time: Number(seconds) * 1000 }))
    .reverse();
}

/** The moves that each commit made. A commit that made none may be left out. */
export async function movesInCommits(git: Git, commits: readonly string[]): Promise<Map<string, Move[]>> {
  if (commits.length === 0) return new Map();
  return toMoves(git, await findRenames(git, ["diff-tree", "--stdin", ...RAW], `${commits.join("\n")}\n`));
}

export async function stagedMoves(git: Git, head: string): Promise<Move[]> {
  return (await toMoves(git, await findRenames(git, ["diff-index", "--cached", ...RAW, head]))).get("") ?? [];
}

async function findRenames(git: Git, [command = "", ...args]: string[], input?: string): Promise<string> {
  const options = { input, env: WITHOUT_FETCHING };
  // A partial clone lacks the contents to compare, but can still tell a rename without edits.
  return (
    (await git.ask([command, "-M", ...args], options)) ?? (await git.ask([command, "-M100%", ...args], options)) ?? ""
  );
}

async function toMoves(git: Git, raw: string): Promise<Map<string, Move[]>> {
  const byCommit = parseRaw(raw);
  const newPaths = await findSmallRenames(git, [...byCommit.values()]);
  return new Map(
    Array.from(byCommit, ([commit, { renamed, deleted }]) => [
      commit,
      [...renamed, ...deleted.map((file) => ({ from: file.path, to: newPaths.get(file), blob: file.blob }))],
    ]),
  );
}

function parseRaw(output: string): Map<string, Changes> {
  const byCommit = new Map<string, Changes>();
  const words = splitAtNul(output);
  let commit = "";
  for (let index = 0; index < words.length; ) {
    const word = words[index++] ?? "";
    const [, before = "", after = "", status] = /^:\d+ \d+ (\w+) (\w+) ([ADR])/.exec(word) ?? [];
    if (status === undefined) {
      commit = word;
      continue;
    }
    const changes = byCommit.get(commit) ?? { renamed: [], deleted: [], added: [] };
    byCommit.set(commit, changes);
    const path = words[index++] ?? "";
    if (status === "R") changes.renamed.push({ from: path, to: words[index++], blob: before });
    else if (status === "D") changes.deleted.push({ path, blob: before });
    else changes.added.push({ path, blob: after });
  }
  return byCommit;
}

import { posix } from "node:path";
import { isDocumentPath } from "../model/anchor.ts";
import { type Git, splitAtNul } from "./git.ts";
import { fetchedBlobs, readBlobs, sizesOfBlobs } from "./objects.ts";
import { type FileVersion, findSmallRenames, type Unpaired } from "./small-renames.ts";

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
  /** Files that gave way to a symlink, whose blob is `link`. */
  linked: (Move & { link: string })[];
}

const SYMLINK = "120000";
const RAW = ["-r", "-z", "--raw", "--no-abbrev", "--diff-filter=ADRT", "--no-ext-diff"];

/** The newest commits up to `head` with their times, oldest first. Merges are left out: their parents tell the story. */
export async function recentCommits(git: Git, head: string, count: number): Promise<{ id: string; time: number }[]> {
  const output = await git.text(["rev-list", "--no-merges", "--timestamp", `--max-count=${count}`, head, "--"]);
  return [...output.matchAll(/^(\d+) (\w+)$/gm)]
    .map(([, seconds, id = ""]) => ({ id, time: Number(seconds) * 1000 }))
    .reverse();
}

interface Found {
  /** A commit that made none may be left out. */
  moves: Map<string, Move[]>;
  /** The commits whose contents this clone lacks. Of their renames, only those without edits are known. */
  partial: Set<string>;
}

export function movesInCommits(git: Git, commits: readonly string[]): Promise<Found> {
  return findMoves(git, commits, (flag, ids) =>
    git.offline(["diff-tree", "--stdin", flag, ...RAW], `${ids.join("\n")}\n`),
  );
}

/** The index is the commit "". */
export function stagedMoves(git: Git, head: string): Promise<Found> {
  return findMoves(git, [""], (flag) => git.offline(["diff-index", "--cached", flag, ...RAW, head]));
}

async function findMoves(
  git: Git,
  commits: readonly string[],
  diff: (flag: string, commits: readonly string[]) => ReturnType<Git["offline"]>,
): Promise<Found> {
  const changes = new Map<string, Changes>();
  const compare = async (flag: string, ids: readonly string[]): Promise<boolean> => {
    const result = ids.length > 0 ? await diff(flag, ids) : undefined;
    if (result?.isWhole) for (const [id, own] of parseRaw(result.output.toString())) changes.set(id, own);
    return result?.isWhole ?? true;
  };
  let partial = new Set<string>();
  if (!(await compare("-M", commits))) {
    // Git gives up on all the commits at the first blob that it lacks, so those that can be compared are sorted out.
    const open = (await compare("-M100%", commits))
      ? commits.filter((id) => blobsToCompare(changes.get(id)).length > 0)
      : commits;
    const fetched = await fetchedBlobs(
      git,
      open.flatMap((id) => blobsToCompare(changes.get(id))),
    );
    const whole = open.filter(
      (id) => changes.has(id) && blobsToCompare(changes.get(id)).every((blob) => fetched.has(blob)),
    );
    partial = new Set(open);
    if (await compare("-M", whole)) for (const id of whole) partial.delete(id);
  }
  const newPaths = await findSmallRenames(
    git,
    [...changes].flatMap(([id, own]) => (partial.has(id) ? [] : [own])),
  );
  const targets = await readLinks(
    git,
    [...changes.values()].flatMap(({ linked }) => linked.map(({ link }) => link)),
  );
  const alongLink = ({ from, blob, link }: Changes["linked"][number]): Move[] => {
    const to = posix.join(posix.dirname(from), targets.get(link) ?? "");
    return targets.has(link) && isDocumentPath(to) ? [{ from, to, blob }] : [];
  };
  const moves = Array.from(changes, ([id, { renamed, linked, deleted, added }]): [string, Move[]] => [
    id,
    [
      ...renamed,
      ...linked.flatMap(alongLink),
      ...deleted.map((file) => ({
        from: file.path,
        to: respelled(file, added) ?? newPaths.get(file),
        blob: file.blob,
      })),
    ],
  ]);
  return { moves: new Map(moves), partial };
}

/** A name whose accents are composed the other way is the same name, however much the contents changed. */
function respelled({ path }: FileVersion, added: readonly FileVersion[]): string | undefined {
  return /^[ -~]*$/.test(path) ? undefined : added.find((file) => file.path.normalize() === path.normalize())?.path;
}

/** Where some symlinks lead, as far as the clone has them at hand. */
async function readLinks(git: Git, blobs: readonly string[]): Promise<Map<string, string>> {
  const present = [...(await sizesOfBlobs(git, blobs)).keys()];
  const contents = await readBlobs(git, present);
  return new Map(present.map((blob, index) => [blob, contents[index]?.toString() ?? ""]));
}

function blobsToCompare({ added, deleted }: Unpaired = { added: [], deleted: [] }): string[] {
  return added.length > 0 && deleted.length > 0 ? [...added, ...deleted].map(({ blob }) => blob) : [];
}

function parseRaw(output: string): Map<string, Changes> {
  const byCommit = new Map<string, Changes>();
  const words = splitAtNul(output);
  let commit = "";
  for (let index = 0; index < words.length; ) {
    const word = words[index++] ?? "";
    const [, mode, before = "", after = "", status] = /^:\d+ (\d+) (\w+) (\w+) ([ADRT])/.exec(word) ?? [];
    if (status === undefined) {
      commit = word;
      continue;
    }
    const changes = byCommit.get(commit) ?? { renamed: [], linked: [], deleted: [], added: [] };
    byCommit.set(commit, changes);
    const path = words[index++] ?? "";
    if (status === "R") changes.renamed.push({ from: path, to: words[index++], blob: before });
    else if (status === "D") changes.deleted.push({ path, blob: before });
    else if (status === "T" && mode === SYMLINK) changes.linked.push({ from: path, blob: before, link: after });
    else if (status === "A") changes.added.push({ path, blob: after });
  }
  return byCommit;
}

import { posix } from "node:path";
import { isDocumentPath } from "../model/anchor.ts";
import { asLines, type Git } from "./git.ts";
import { fetchedBlobs, readBlobs, sizesOfBlobs } from "./objects.ts";
import { parseRawDiff, type TreeChange } from "./raw-diff.ts";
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
  /** Files that were replaced by a symlink, whose blob is `link`. */
  linked: (Move & { link: string })[];
}

const SYMLINK = "120000";
const RAW = ["-r", "-z", "--raw", "--no-abbrev", "--diff-filter=ADRT", "--no-ext-diff"];

export interface TimedCommit {
  id: string;
  /** In milliseconds. */
  time: number;
}

/** The newest commits up to `head`, oldest first. Merges are left out, since their parents have the same changes. */
export async function recentCommits(git: Git, head: string, count: number): Promise<TimedCommit[]> {
  const output = await git.text(["rev-list", "--no-merges", "--timestamp", `--max-count=${count}`, head, "--"]);
  return [...output.matchAll(/^(\d+) (\w+)$/gm)]
    .map(([, seconds, id = ""]) => ({ id, time: Number(seconds) * 1000 }))
    .reverse();
}

/** The commits after `base` up to `head`, oldest first, if they are one line without merges and at most `count`. */
export async function commitsOnTop(
  git: Git,
  base: string,
  head: string,
  count: number,
): Promise<TimedCommit[] | undefined> {
  const flags = ["--parents", "--timestamp", "--ignore-missing", `--max-count=${count}`];
  const commits: TimedCommit[] = [];
  let previous = base;
  for (const line of (await git.lines(["rev-list", ...flags, head, `^${base}`, "--"])).reverse()) {
    const [seconds, id = "", ...parents] = line.split(" ");
    if (parents.join() !== previous) return undefined;
    commits.push({ id, time: Number(seconds) * 1000 });
    previous = id;
  }
  return previous === head ? commits : undefined;
}

interface Found {
  /** By commit. A commit that moved nothing may be missing. */
  moves: Map<string, Move[]>;
  /** The commits whose contents this clone lacks. Of their renames, only those without edits are known. */
  partial: Set<string>;
}

export function movesInCommits(git: Git, commits: readonly string[]): Promise<Found> {
  return findMoves(git, commits, (flag, ids) => git.offline(["diff-tree", "--stdin", flag, ...RAW], asLines(ids)));
}

/** The result has the staged moves under the commit "". */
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
    if (result?.isWhole) for (const [id, own] of parseRawDiff(result.output.toString())) changes.set(id, byKind(own));
    return result?.isWhole ?? true;
  };
  let partial = new Set<string>();
  if (!(await compare("-M", commits))) {
    // In a partial clone, git stops at the first blob that it lacks. So find the exact renames, which need no contents,
    // and then compare again only the commits whose blobs are all here.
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

/** The targets of symlinks, by blob. Nothing is fetched. */
async function readLinks(git: Git, blobs: readonly string[]): Promise<Map<string, string>> {
  const present = [...(await sizesOfBlobs(git, blobs)).keys()];
  const contents = await readBlobs(git, present);
  return new Map(present.map((blob, index) => [blob, contents[index]?.toString() ?? ""]));
}

function blobsToCompare({ added, deleted }: Unpaired = { added: [], deleted: [] }): string[] {
  return added.length > 0 && deleted.length > 0 ? [...added, ...deleted].map(({ blob }) => blob) : [];
}

function byKind(all: readonly TreeChange[]): Changes {
  const changes: Changes = { renamed: [], linked: [], deleted: [], added: [] };
  for (const { before, after } of all) {
    if (before && after) {
      const move = { from: before.path, blob: before.id };
      if (after.path !== before.path) changes.renamed.push({ ...move, to: after.path });
      else if (after.mode === SYMLINK) changes.linked.push({ ...move, link: after.id });
    } else if (before) changes.deleted.push({ path: before.path, blob: before.id });
    else if (after) changes.added.push({ path: after.path, blob: after.id });
  }
  return changes;
}

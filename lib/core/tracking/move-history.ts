import { readHead } from "../../git/head.ts";
import {
  commitsOnTop,
  type Move,
  movesInCommits,
  recentCommits,
  stagedMoves,
  type TimedCommit,
} from "../../git/moves.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import { CACHES, objectFolders } from "../caches.ts";
import type { View } from "../read/view.ts";
import type { Workspace } from "../workspace.ts";

/** Keeps the first look at a huge repository to seconds. An older rename is recognised by the document's contents. */
export const COMMITS_SEARCHED = 2000;

/** The moves in the commits that lead to `tip`, each with the number of commits that came after its own. */
interface History {
  tip: string;
  moves: [move: Move, age: number][];
  /** The clone lacks the contents of some of those commits. */
  isPartial: boolean;
}

/** The renames and deletions that led to a view's files, oldest first. */
export async function movesOf(view: View): Promise<Move[]> {
  const { workspace, snapshot } = view;
  if (snapshot.commit) return committedMoves(workspace, snapshot.commit, false);
  const { commit: head } = await readHead(workspace);
  if (!head) return [];
  const staged = workspace.cache.through(CACHES.stagedMoves(workspace, head), async (paths) => {
    const { moves, partial } = await stagedMoves(workspace.git, head);
    if (partial.size > 0) paths.push(...objectFolders(workspace));
    return moves.get("") ?? [];
  });
  return (await Promise.all([committedMoves(workspace, head, true), staged])).flat();
}

async function committedMoves(workspace: Workspace, tip: string, isHead: boolean): Promise<Move[]> {
  const [slot, since] = [CACHES.moves(workspace, isHead), Date.now()];
  let history = workspace.cache.read<History>(slot);
  if (history?.tip !== tip) {
    history = (history && (await extended(workspace, history, tip))) ?? (await readHistory(workspace, tip));
    workspace.cache.write(slot, history, { paths: history.isPartial ? objectFolders(workspace) : [], since });
  }
  return history.moves.map(([move]) => move);
}

/** After a commit, or a pull without merges, only the new commits are looked at. */
async function extended({ git }: Workspace, earlier: History, tip: string): Promise<History | undefined> {
  const commits = await commitsOnTop(git, earlier.tip, tip, COMMITS_SEARCHED);
  if (!commits) return undefined;
  const { moves, partial } = await movesInCommits(
    git,
    commits.map(({ id }) => id),
  );
  const older = earlier.moves.map(([move, age]): [Move, number] => [move, age + commits.length]);
  return {
    tip,
    moves: [...older.filter(([, age]) => age < COMMITS_SEARCHED), ...withAges(commits, (id) => moves.get(id))],
    isPartial: earlier.isPartial || partial.size > 0,
  };
}

async function readHistory(workspace: Workspace, tip: string): Promise<History> {
  const { git, cache } = workspace;
  const slot = CACHES.movesByCommit(workspace);
  const commits = await recentCommits(git, tip, COMMITS_SEARCHED);
  const known = new Map(cache.read<[string, Move[]][]>(slot));
  const ids = commits.map(({ id }) => id);
  const { moves, partial } = await movesInCommits(
    git,
    ids.filter((id) => !known.has(id)),
  );
  const movesIn = (id: string): Move[] => known.get(id) ?? moves.get(id)?.filter(isOfDocument) ?? [];
  cache.write(
    slot,
    ids.filter((id) => !partial.has(id)).map((id) => [id, movesIn(id)]),
  );
  return { tip, moves: withAges(commits, movesIn), isPartial: partial.size > 0 };
}

function withAges(commits: readonly TimedCommit[], movesIn: (id: string) => Move[] | undefined): History["moves"] {
  return commits.flatMap(({ id, time }, index) =>
    (movesIn(id) ?? [])
      .filter(isOfDocument)
      .map((move): [Move, number] => [{ ...move, time }, commits.length - 1 - index]),
  );
}

function isOfDocument({ from }: Move): boolean {
  return !isOwnPath(from);
}

/** Where the file that made the move at `index` ended up, and whether it was deleted there. */
export function followMoves(moves: readonly Move[], index: number): { path: string; isDeleted: boolean } {
  let path = moves[index]?.from ?? "";
  for (const { from, to } of moves.slice(index)) {
    if (from !== path) continue;
    if (to === undefined) return { path, isDeleted: true };
    path = to;
  }
  return { path, isDeleted: false };
}

/** Every path from which renames lead to `path`. */
export function formerPaths(moves: readonly Move[], path: string): Set<string> {
  const former = new Set<string>();
  for (const { from, to } of moves.toReversed())
    if (to !== undefined && (to === path || former.has(to))) former.add(from);
  return former;
}

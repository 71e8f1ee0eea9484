import { readHead } from "../../git/head.ts";
import { type Move, movesInCommits, recentCommits, stagedMoves } from "../../git/moves.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import { CACHES, objectFolders } from "../caches.ts";
import type { View } from "../read/view.ts";
import type { Workspace } from "../workspace.ts";

/** Keeps the first look at a huge repository to seconds. An older rename is recognised by the document's contents. */
const COMMITS_SEARCHED = 2000;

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

function committedMoves(workspace: Workspace, tip: string, isHead: boolean): Promise<Move[]> {
  const { git, cache } = workspace;
  return cache.through(CACHES.moves(workspace, tip, isHead), async (paths) => {
    const slot = CACHES.movesByCommit(workspace);
    const commits = await recentCommits(git, tip, COMMITS_SEARCHED);
    const known = cache.read<Record<string, Move[]>>(slot) ?? {};
    const unknown = commits.map(({ id }) => id).filter((id) => !known[id]);
    const { moves, partial } = await movesInCommits(git, unknown);
    const movesIn = (id: string): Move[] => known[id] ?? moves.get(id)?.filter(isOfDocument) ?? [];
    cache.write(slot, Object.fromEntries(commits.flatMap(({ id }) => (partial.has(id) ? [] : [[id, movesIn(id)]]))));
    if (partial.size > 0) paths.push(...objectFolders(workspace));
    return commits.flatMap(({ id, time }) => movesIn(id).map((move) => ({ ...move, time })));
  });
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

import { join } from "node:path";
import { readHead } from "../../git/head.ts";
import { type Move, movesInCommits, recentCommits, stagedMoves } from "../../git/moves.ts";
import { statIfPresent } from "../../store/files.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { View } from "../read/view.ts";
import type { Workspace } from "../workspace.ts";
import { indexStamp } from "../workspace.ts";

/** Keeps the first look at a huge repository to seconds. An older rename is recognised by the document's contents. */
const COMMITS_SEARCHED = 2000;

/** The renames and deletions that led to a view's files, oldest first. */
export async function movesOf(view: View): Promise<Move[]> {
  const { workspace, snapshot } = view;
  if (snapshot.commit) return committedMoves(workspace, snapshot.commit, "committed-moves");
  const { commit: head } = await readHead(workspace);
  if (!head) return [];
  const index = indexStamp(workspace);
  const [committed, staged] = await Promise.all([
    committedMoves(workspace, head, "moves"),
    workspace.cache.through("staged-moves", index && `${head} ${index}`, () => stagedMoves(workspace.git, head)),
  ]);
  return [...committed, ...staged];
}

function committedMoves({ git, cache, commonDir }: Workspace, head: string, cacheName: string): Promise<Move[]> {
  // Deepening a shallow clone gives the same HEAD more history, and its oldest commits parents.
  const depth = String(statIfPresent(join(commonDir, "shallow"))?.ctimeMs);
  return cache.through(cacheName, `${head} ${depth}`, async () => {
    const commits = await recentCommits(git, head, COMMITS_SEARCHED);
    const earlier = cache.read<{ depth: string; moves: Record<string, Move[]> }>("moves-by-commit");
    const known = earlier?.depth === depth ? earlier.moves : {};
    const found = await movesInCommits(
      git,
      commits.map(({ id }) => id).filter((id) => !known[id]),
    );
    const moves = Object.fromEntries(
      commits.map(({ id }) => [id, known[id] ?? found.get(id)?.filter(isOfDocument) ?? []]),
    );
    cache.write("moves-by-commit", { depth, moves });
    return commits.flatMap(({ id, time }) => (moves[id] ?? []).map((move) => ({ ...move, time })));
  });
}

function isOfDocument({ from }: Move): boolean {
  return !from.startsWith(`${COMMENTS_DIR}/`);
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

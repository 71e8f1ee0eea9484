import { posix } from "node:path";
import { likeness, sketchOf } from "../../anchor/document/sketch.ts";
import type { Move } from "../../git/moves.ts";
import { sizesOfBlobs } from "../../git/objects.ts";
import { groupBy } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import type { Document } from "../read/document.ts";
import type { View } from "../read/view.ts";
import { sketchBlobs } from "./blob-sketches.ts";
import type { Lookalike, Sought } from "./lookalikes.ts";
import { followMoves, movesOf } from "./move-history.ts";
import { versionsByLog } from "./versions-by-log.ts";

/** Where a document is now. One that is gone keeps its last path, even if another file has taken that. */
export interface Whereabouts {
  path: string;
  isGone: boolean;
}

/** What is known of one placement's document so far. */
interface Trace extends Whereabouts {
  placement: Placement;
  /** How much the file that is now at the placement's path resembles it; undefined if there is no telling. */
  likenessInPlace: number | undefined;
  /** Git has recorded that it left its path. */
  hasMoved: boolean;
}

/** Unrelated texts share less than this by chance and through common words. */
const ANY_LIKENESS = 0.2;
/** A file that is at least this like the one commented on is that one, edited, and no other is looked for. */
const STILL_ITSELF = 0.4;
/** How much better than the file in its place a lookalike must be, and than the next lookalike. */
const LEAD_OVER_IN_PLACE = 0.4;
const LEAD_OVER_NEXT = 0.1;

/** Follows documents whose text is no longer at their path: first through git's renames, then by their contents. */
export async function findWhereabouts(
  view: View,
  placements: readonly Placement[],
): Promise<Map<Placement, Whereabouts>> {
  const documents = await view.snapshot.readDocuments(new Set(placements.map(({ document }) => document)));
  const moves = await movesOf(view);
  const departures = groupBy(moves.keys(), (index) => moves[index]?.from);
  const paths = [...new Set(placements.map(({ document }) => document))];
  const sketches = await sketchBlobs(
    view.workspace,
    paths.flatMap((path) => departures.get(path) ?? []).map((index) => moves[index]?.blob ?? ""),
  );

  const traces = placements.map((placement): Trace => {
    const { document: path, anchor } = placement;
    const inPlace = documents.get(path);
    const likenessInPlace =
      anchor.sketch && inPlace?.text ? likeness(anchor.sketch, sketchOf(inPlace.text)) : undefined;
    const stayed: Trace = { placement, path, isGone: !inPlace, likenessInPlace, hasMoved: false };
    const departure = chooseDeparture(stayed, inPlace, moves, departures.get(path) ?? [], sketches);
    return departure === undefined ? stayed : afterMoves(view, stayed, followMoves(moves, departure));
  });
  await searchByContents(view, traces);
  return new Map(traces.map((trace) => [trace.placement, trace]));
}

/**
 * A path can have held several files in turn. Which was commented on? Its contents tell best, since the commit that a
 * comment names is often squashed away; failing that, the time. Undefined means the file that is there now.
 */
function chooseDeparture(
  { placement: { anchor, at = "" }, likenessInPlace = 0 }: Trace,
  inPlace: Document | undefined,
  moves: readonly Move[],
  indexes: readonly number[],
  sketches: ReadonlyMap<string, string | null>,
): number | undefined {
  const scores = indexes.map((index) => {
    const sketch = sketches.get(moves[index]?.blob ?? "");
    return moves[index]?.blob === anchor.blob ? 1 : anchor.sketch && sketch ? likeness(anchor.sketch, sketch) : 0;
  });
  const best = Math.max(...scores, likenessInPlace);
  if (best >= ANY_LIKENESS) return indexes[scores.indexOf(best)];
  // Commit times are whole seconds.
  const written = Math.floor(Date.parse(at) / 1000) * 1000;
  const later = indexes.find((index) => (moves[index]?.time ?? Number.POSITIVE_INFINITY) >= written);
  return later ?? (inPlace || anchor.sketch ? undefined : indexes.at(-1));
}

function afterMoves(
  { snapshot }: View,
  stayed: Trace,
  { path, isDeleted }: { path: string; isDeleted: boolean },
): Trace {
  if (!isDeleted && snapshot.kindOf(path) === "file") return { ...stayed, path, isGone: false, hasMoved: true };
  // It has come back, unless what is there now is plainly something else.
  if (!stayed.isGone && (stayed.likenessInPlace ?? 1) >= STILL_ITSELF) return stayed;
  return { ...stayed, path, isGone: true, hasMoved: isDeleted };
}

/** Covers what git cannot tell: shallow clones, a plain `mv`, small or re-wrapped files, a new file put in the same place. */
async function searchByContents(view: View, traces: readonly Trace[]): Promise<void> {
  const lost = traces.filter(
    ({ placement, isGone, hasMoved, likenessInPlace = 1 }) =>
      placement.anchor.sketch && (isGone || (!hasMoved && likenessInPlace < STILL_ITSELF)),
  );
  if (lost.length === 0) return;
  const { trackedLookalikes, untrackedLookalikes } = await import("./lookalikes.ts");
  const toSought = ({ placement }: Trace): Sought => ({
    document: placement.document,
    sketch: placement.anchor.sketch ?? "",
  });
  await adoptBest(view, lost, await trackedLookalikes(view, lost.map(toSought)));
  const unexplained = lost.filter(({ isGone, hasMoved }) => isGone && !hasMoved);
  await adoptBest(view, unexplained, await untrackedLookalikes(view, unexplained.map(toSought)));
}

async function adoptBest(view: View, traces: readonly Trace[], found: readonly Lookalike[][]): Promise<void> {
  const pairs = traces.flatMap((trace, index) =>
    (found[index] ?? []).map((file) => ({ trace, ...file, name: `${trace.placement.anchor.commit}:${file.path}` })),
  );
  if (pairs.length === 0) return;
  // A file that existed beside the document is a copy or a sibling, however alike. Git knows, or else a comment on it may.
  const inCommit = await sizesOfBlobs(
    view.workspace.git,
    pairs.filter(({ trace }) => trace.placement.anchor.commit).map(({ name }) => name),
  );
  const commentedOn = new Set(
    (await versionsByLog(view)).flatMap(([, versions]) => versions.map(([path, , commit]) => `${commit}:${path}`)),
  );
  const possible = pairs.filter(({ trace, path, likeness, name }) => {
    const displaces = likeness - (trace.likenessInPlace ?? 0) >= LEAD_OVER_IN_PLACE && !commentedOn.has(name);
    return !inCommit.has(name) && (trace.isGone || displaces) && view.snapshot.kindOf(path) === "file";
  });
  for (const [trace, files] of groupBy(possible, (pair) => pair.trace)) {
    const top = Math.max(...files.map((file) => file.likeness));
    const best = files.filter((file) => top - file.likeness < LEAD_OVER_NEXT);
    const [only, rival] =
      best.length === 1 ? best : best.filter(({ path }) => posix.basename(path) === posix.basename(trace.path));
    if (only && !rival) Object.assign(trace, { path: only.path, isGone: false, hasMoved: true });
  }
}

import { posix } from "node:path";
import { likeness } from "../../anchor/document/sketch.ts";
import type { Move } from "../../git/moves.ts";
import { groupBy, once } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import type { View } from "../read/view.ts";
import { sketchBlobs } from "./blob-texts.ts";
import { groundsOf } from "./grounds.ts";
import type { Lookalike, Sought } from "./lookalikes.ts";
import { followMoves, movesOf } from "./move-history.ts";
import { findAtHand, placementsOf } from "./old-versions.ts";
import { findingsOn } from "./relocate.ts";
import { sketchesByCommit } from "./versions-by-log.ts";

/** Where a document is now. One that is gone keeps its last path, even if another file has taken that. */
export interface Whereabouts {
  path: string;
  isGone: boolean;
  /** It must be sought among other files, and the view has asked to leave that for later. */
  isPostponed?: true;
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
  await groundsOf(view)?.willSee(placements, "moves");
  const moves = await movesOf(view);
  const departures = groupBy(moves.keys(), (index) => moves[index]?.from);
  const stayed = placements.map((placement): Trace => {
    const { document: path, anchor } = placement;
    const inPlace = documents.get(path);
    groundsOf(view)?.sawDocument(placement, path, inPlace);
    const likenessInPlace =
      anchor.sketch && inPlace?.text
        ? likeness(anchor.sketch, findingsOn(view.workspace, inPlace.text).sketch)
        : undefined;
    return { placement, path, isGone: !inPlace, likenessInPlace, hasMoved: false };
  });
  const sketches = await sketchBlobs(
    view.workspace,
    stayed.flatMap((trace) => {
      const own = (departures.get(trace.path) ?? []).flatMap((index) => moves[index] ?? []);
      // If one file has left the path since the comment was made, and none has come, contents change nothing.
      const isPlain = trace.isGone && own.length === 1 && isAfter(own[0], trace.placement);
      return isPlain ? [] : own.map(({ blob }) => blob);
    }),
  );

  const traces = stayed.map((trace) => {
    const departure = chooseDeparture(trace, moves, departures.get(trace.path) ?? [], sketches);
    return departure === undefined ? trace : afterMoves(view, trace, followMoves(moves, departure));
  });
  const lost = traces.filter(isLost);
  if (view.postponed) for (const trace of lost) trace.isPostponed = true;
  else if (lost.length > 0) await searchByContents(view, lost);
  return new Map(traces.map((trace) => [trace.placement, trace]));
}

function isLost({ placement, isGone, hasMoved, likenessInPlace = 1 }: Trace): boolean {
  return Boolean(placement.anchor.sketch) && (isGone || (!hasMoved && likenessInPlace < STILL_ITSELF));
}

function isAfter(move: Move | undefined, { at = "" }: Placement): boolean {
  // Commit times are whole seconds.
  return (move?.time ?? Number.POSITIVE_INFINITY) >= Math.floor(Date.parse(at) / 1000) * 1000;
}

/**
 * A path can have held several files in turn. Which was commented on? Its contents tell best, since the commit that a
 * comment names is often squashed away; failing that, the time. Undefined means the file that is there now.
 */
function chooseDeparture(
  { placement, isGone, likenessInPlace = 0 }: Trace,
  moves: readonly Move[],
  indexes: readonly number[],
  sketches: ReadonlyMap<string, string | null>,
): number | undefined {
  const { anchor } = placement;
  const scores = indexes.map((index) => {
    const sketch = sketches.get(moves[index]?.blob ?? "");
    return moves[index]?.blob === anchor.blob ? 1 : anchor.sketch && sketch ? likeness(anchor.sketch, sketch) : 0;
  });
  const best = Math.max(...scores, likenessInPlace);
  if (best >= ANY_LIKENESS) return indexes[scores.indexOf(best)];
  const later = indexes.find((index) => isAfter(moves[index], placement));
  return later ?? (!isGone || anchor.sketch ? undefined : indexes.at(-1));
}

function afterMoves(view: View, stayed: Trace, { path, isDeleted }: { path: string; isDeleted: boolean }): Trace {
  if (!isDeleted && isFile(view, stayed, path)) return { ...stayed, path, isGone: false, hasMoved: true };
  // The trail ends nowhere. A file at the first path is the document restored, unless it is plainly another.
  if (!stayed.isGone && (stayed.likenessInPlace ?? 1) >= STILL_ITSELF) return stayed;
  return { ...stayed, path, isGone: true, hasMoved: isDeleted };
}

function isFile(view: View, { placement }: Trace, path: string): boolean {
  const kind = view.snapshot.kindOf(path);
  groundsOf(view)?.sawFile(placement, path, kind !== undefined);
  return kind === "file";
}

/** Covers what git cannot tell: shallow clones, a plain `mv`, small or re-wrapped files, a new file put in the same place. */
async function searchByContents(view: View, lost: readonly Trace[]): Promise<void> {
  const { trackedLookalikes, untrackedLookalikes } = await import("./lookalikes.ts");
  const toSought = ({ placement }: Trace): Sought => ({
    document: placement.document,
    sketch: placement.anchor.sketch ?? "",
  });
  await groundsOf(view)?.willSee(placementsOf(lost), "tracked");
  await adoptBest(view, lost, await trackedLookalikes(view, lost.map(toSought)));
  const unexplained = lost.filter(({ isGone, hasMoved }) => isGone && !hasMoved);
  await groundsOf(view)?.willSee(placementsOf(unexplained), "uncommitted");
  await adoptBest(view, unexplained, await untrackedLookalikes(view, unexplained.map(toSought)));
}

async function adoptBest(view: View, traces: readonly Trace[], found: readonly Lookalike[][]): Promise<void> {
  const pairs = traces.flatMap((trace, index) =>
    (found[index] ?? []).map((file) => ({ trace, ...file, name: `${trace.placement.anchor.commit}:${file.path}` })),
  );
  // A file that existed at the same time as the document is not that document, however alike. The comment's commit shows
  // which files existed, and so do other comments that were made at that commit.
  const inCommit = await findAtHand(
    view.workspace,
    pairs.filter(({ trace }) => trace.placement.anchor.commit).map(({ name }) => [name]),
  );
  const possible: typeof pairs = [];
  const commentedOn = once(() => sketchesByCommit(view));
  for (const pair of pairs) {
    const { trace, path, likeness, name } = pair;
    if (trace.placement.anchor.commit) groundsOf(view)?.sawVersion(trace.placement, [name], inCommit([name]));
    if (inCommit([name]) || !isFile(view, trace, path)) continue;
    const leads = likeness - (trace.likenessInPlace ?? 0) >= LEAD_OVER_IN_PLACE;
    // What other logs say is not among the grounds.
    if (leads && !trace.isGone) groundsOf(view)?.sawUncertain(trace.placement);
    if (trace.isGone || (leads && !(await commentedOn()).has(name))) possible.push(pair);
  }
  for (const [trace, files] of groupBy(possible, (pair) => pair.trace)) {
    const top = Math.max(...files.map((file) => file.likeness));
    const best = files.filter((file) => top - file.likeness < LEAD_OVER_NEXT);
    const [only, rival] =
      best.length === 1 ? best : best.filter(({ path }) => posix.basename(path) === posix.basename(trace.path));
    if (only && !rival) Object.assign(trace, { path: only.path, isGone: false, hasMoved: true });
  }
}

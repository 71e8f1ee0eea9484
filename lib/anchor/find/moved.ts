import { type Anchor, type Location, quoteOf } from "../../model/anchor.ts";
import { LIMITS } from "../../model/limits.ts";
import { Passage } from "../compare/passage.ts";
import type { DocumentText } from "../document/document-text.ts";
import { ELIDED } from "../document/outline.ts";
import { likeness, sketchOf } from "../document/sketch.ts";
import type { TextView } from "../document/text-view.ts";
import { isUnique, type Units, unitsOf } from "../document/units.ts";
import { unitsIn } from "./gap.ts";
import { locationFor, modesOf, oldVersionFor, viewFor } from "./match.ts";
import { type Past, pastOf } from "./past.ts";
import { search } from "./search.ts";
import { type Doubt, settle } from "./settle.ts";

/** The texts that tell whether a passage moved from one document to another. */
export interface Move {
  /** The version that was commented on, where that is still to be had. */
  old: DocumentText | undefined;
  /** What is left of that document, if anything. */
  source: DocumentText | undefined;
  target: DocumentText;
  /** The target when the comment was made, if it existed and is to be had. */
  targetBefore: DocumentText | undefined;
  /** The clone cannot show the files as they were then, so the target may have had the passage all along. */
  isBlind?: boolean;
  /** The sketches that comments recorded of the target at that time, which are all that such a clone knows of it. */
  sketchesBefore?: readonly string[] | undefined;
}

export interface Arrival {
  location: Location;
  /** How many of its neighbours came along. */
  company: number;
}

/** Neighbours are counted this many units to each side. */
const REACH = 8;
/**
 * The weight, about letters, that a quote needs if it brings no neighbour, one or two. Code needs more, because equal
 * lines are written independently far more often than equal sentences.
 */
const LEAST_WEIGHT = { prose: [40, 0], lines: [80, 24, 12] };
/** An edited passage needs this many neighbours to be told from one that was only written alike. */
const COMPANY_IF_EDITED = 3;
/** Where nothing shows that the target gained the passage, it must be unchanged and have this many. */
const COMPANY_IF_BLIND = 2;
/**
 * Two documents that have more than this share of their text in common are copies or editions of one, and text in both is
 * no sign of a move. Files of code share more by nature: imports, licences, the set-up of tests.
 */
const COPY = { prose: 0.15, lines: 0.5 };

/** Where a passage is in another document, if it moved there. One that was copied, or was there before, did not. */
export async function findMoved(anchor: Anchor, move: Move): Promise<Arrival | undefined> {
  const { old, source, target, targetBefore, isBlind, sketchesBefore = [] } = move;
  const sketches = isBlind ? sketchesBefore : targetBefore ? [sketchOf(targetBefore)] : [];
  if (sketches.some((sketch) => likeness(sketch, anchor.sketch ?? "") > copyShareOf(target))) return undefined;
  // The target existed then and may have had the passage. So it takes the thread only if the passage's own file is gone.
  if (isBlind && sketches.length > 0 && source) return undefined;
  const arrival = await findIn(target, anchor, old, source);
  if (arrival && isBlind) return isBeyondDoubt(anchor, arrival) ? arrival : undefined;
  const earlier = arrival && targetBefore && (await findIn(targetBefore, anchor, old, undefined));
  return earlier && earlier.company >= arrival.company ? undefined : arrival;
}

/** Text that its own file repeated, such as `return false`, is as likely to be in any other. */
function isBeyondDoubt({ rivals }: Anchor, { location, company }: Arrival): boolean {
  return location.state === "exact" && company >= COMPANY_IF_BLIND && !rivals?.copies && !rivals?.twin;
}

function copyShareOf({ isMarkdown }: DocumentText): number {
  return COPY[isMarkdown ? "prose" : "lines"];
}

async function findIn(
  target: DocumentText,
  anchor: Anchor,
  old: DocumentText | undefined,
  source: DocumentText | undefined,
): Promise<Arrival | undefined> {
  const [selector, [mode = "source"]] = [quoteOf(anchor), modesOf(target, anchor)];
  const view = await viewFor(target, anchor, mode);
  if (!selector || selector.exact.length > LIMITS.quote || !view) return undefined;
  const sourceView = source && (await viewFor(source, anchor, mode));
  const left = sourceView && unitsOf(sourceView);
  if (left && sharedPart(unitsOf(view), left) > copyShareOf(target)) return undefined;

  const passage = new Passage(selector, mode);
  // The recorded rivals are left out: they stayed behind, or they came along and its neighbours tell it from them.
  const { place, sure } = search(target, view, passage, anchor.rivals?.twin ? anchor : {});
  const doubt: Doubt = { anchor, passage, view, place };
  const version = await oldVersionFor(target, doubt, old);
  const verdict = settle(doubt, version);
  const location = locationFor(target, doubt, verdict);
  if (!location.start) return undefined;

  const past = pastOf(anchor, view, version);
  const company = past ? companyOf(past, view, left) : Number(sure && passage.wholeCopiesIn(view.index)?.length === 1);
  const least = LEAST_WEIGHT[mode === "lines" && !target.isMarkdown ? "lines" : "prose"][company] ?? 0;
  if (company < (location.state === "exact" ? 0 : COMPANY_IF_EDITED) || passage.weight < least) return undefined;
  if (verdict.by === "words" && anchor.rivals?.copies) return undefined;
  return { location, company };
}

/** The unique neighbours that are in the target and no longer in the source, less those that are in both. */
function companyOf({ prints, first, last, pairing }: Past, view: TextView, left: Units | undefined): number {
  const lastUnit = unitsOf(view).prints.length - 1;
  let company = 0;
  for (const unit of unitsIn({ start: Math.max(0, first - REACH), end: last + 1 + REACH })) {
    const [print = ELIDED, partner = 0] = [prints[unit], pairing.partner(unit)];
    if ((unit >= first && unit <= last) || !isUnique(print) || partner === 0 || partner === lastUnit) continue;
    company += left?.only(print) === undefined ? 1 : -1;
  }
  return company;
}

function sharedPart(target: Units, source: Units): number {
  let [shared, total] = [0, 0];
  for (const [unit, print] of target.prints.entries()) {
    const size = isUnique(print) ? target.textOf(unit).length : 0;
    total += size;
    if (source.only(print) !== undefined) shared += size;
  }
  return shared / (total || 1);
}

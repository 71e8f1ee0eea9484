import type { DocumentText } from "../../anchor/document/document-text.ts";
import type { Match } from "../../anchor/find/match.ts";
import { locateUntouched } from "../../anchor/find/untouched.ts";
import type { Anchor } from "../../model/anchor.ts";
import { once } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import { digest, type Slot } from "../../store/cache.ts";
import { CACHES } from "../caches.ts";
import type { View } from "../read/view.ts";
import { groundsOf } from "./grounds.ts";
import { findAtHand, namesOf, readOldVersions } from "./old-versions.ts";

/**
 * The locations found in one version of a document, by the digest of what was looked for.
 * `hadHistory` is null if the matcher did not ask for the old version.
 */
type Found = Record<string, [match: Match, hadHistory: boolean | null]>;

interface Search {
  text: DocumentText;
  placements: readonly Placement[];
  slot: Slot;
  found: Found;
}

/** Old versions are read for this many documents at a time: few git processes, and bounded memory. */
const DOCUMENTS_A_ROUND = 100;

const LOST: Match = { location: { state: "orphaned" }, mayHaveLeft: true };

const keys = new WeakMap<Placement, string>();

export function keyOf(placement: Placement): string {
  const key = keys.get(placement) ?? digest(JSON.stringify([placement.document, placement.anchor]));
  keys.set(placement, key);
  return key;
}

/** Finds passages in documents that have been edited. The matcher only runs for what the cache cannot answer. */
export async function relocate(
  view: View,
  wanted: ReadonlyMap<DocumentText, readonly Placement[]>,
): Promise<Map<Placement, Match>> {
  const { workspace } = view;
  const matches = new Map<Placement, Match>();
  const searches = [...wanted].flatMap(([text, all]): Search[] => {
    for (const placement of all) {
      const location = locateUntouched(text, placement.anchor);
      if (location) matches.set(placement, { location, mayHaveLeft: false });
    }
    const [placements, slot] = [all.filter((one) => !matches.has(one)), CACHES.locations(text.path, text.blob)];
    return placements.length > 0 ? [{ text, placements, slot, found: workspace.cache.read<Found>(slot) ?? {} }] : [];
  });
  await forgetOutdated(view, searches);

  const open = searches.filter((search) => unanswered(search).length > 0);
  for (let start = 0; start < open.length; start += DOCUMENTS_A_ROUND) {
    const round = open.slice(start, start + DOCUMENTS_A_ROUND);
    const placements = round.flatMap(unanswered);
    const history = once(async () => ({
      isAtHand: await findAtHand(workspace, placements.map(namesOf)),
      texts: await readOldVersions(workspace, placements),
    }));
    for (const [index, search] of round.entries()) {
      await runMatcher(search, history);
      workspace.cache.write(search.slot, search.found);
      workspace.progress("Following edits", start + index + 1, open.length);
    }
  }
  for (const { placements, found } of searches) {
    for (const placement of placements) {
      const [match = LOST, hadHistory = null] = found[keyOf(placement)] ?? [];
      if (hadHistory !== null) groundsOf(view)?.sawVersion(placement, namesOf(placement), hadHistory);
      matches.set(placement, match);
    }
  }
  return matches;
}

function unanswered({ placements, found }: Search): Placement[] {
  return placements.filter((placement) => !found[keyOf(placement)]);
}

/** A fetch can bring an old version, and a garbage collection can take it away. */
async function forgetOutdated({ workspace }: View, searches: readonly Search[]): Promise<void> {
  const historical = searches.flatMap(({ placements, found }) =>
    placements
      .map((placement) => ({ placement, found, had: found[keyOf(placement)]?.[1] }))
      .filter(({ had }) => typeof had === "boolean"),
  );
  const isAtHand = await findAtHand(
    workspace,
    historical.map(({ placement }) => namesOf(placement)),
  );
  for (const { placement, found, had } of historical)
    if (had !== isAtHand(namesOf(placement))) delete found[keyOf(placement)];
}

async function runMatcher(
  search: Search,
  history: () => Promise<{ isAtHand(names: string[]): boolean; texts: Map<Placement, DocumentText | undefined> }>,
): Promise<void> {
  const { match } = await import("../../anchor/find/match.ts");
  const byAnchor = new Map(unanswered(search).map((placement) => [placement.anchor, placement]));
  const hadHistory = new Map<Anchor, boolean>();
  const matches = await match(search.text, [...byAnchor.keys()], async (anchors) => {
    const { isAtHand, texts } = await history();
    return anchors.map((anchor) => {
      const placement = byAnchor.get(anchor);
      hadHistory.set(anchor, placement !== undefined && isAtHand(namesOf(placement)));
      return placement && texts.get(placement);
    });
  });
  for (const [index, placement] of [...byAnchor.values()].entries()) {
    search.found[keyOf(placement)] = [matches[index] ?? LOST, hadHistory.get(placement.anchor) ?? null];
  }
}

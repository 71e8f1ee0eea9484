import type { DocumentText } from "../../anchor/document/document-text.ts";
import { sketchOf } from "../../anchor/document/sketch.ts";
import type { Match } from "../../anchor/find/match.ts";
import type { Anchor } from "../../model/anchor.ts";
import { once } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import { digest } from "../../store/cache.ts";
import { CACHES } from "../caches.ts";
import type { View } from "../read/view.ts";
import type { Workspace } from "../workspace.ts";
import { readOldVersions, withHistory } from "./old-versions.ts";

/** What has been worked out for one version of a document. */
interface Findings {
  sketch: string;
  /** By the digest of what was looked for. `hadHistory` is null if the matcher did not ask for the old version. */
  found: Record<string, [match: Match, hadHistory: boolean | null]>;
}

interface Search extends Findings {
  text: DocumentText;
  placements: readonly Placement[];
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

const findings = new WeakMap<DocumentText, Findings>();

export function findingsOn({ cache }: Workspace, text: DocumentText): Findings {
  const known = findings.get(text) ??
    cache.read<Findings>(CACHES.locations(text.path, text.blob)) ?? { sketch: sketchOf(text), found: {} };
  findings.set(text, known);
  return known;
}

/** Finds passages in documents that have been edited. The matcher only runs for what the cache cannot answer. */
export async function relocate(
  view: View,
  wanted: ReadonlyMap<DocumentText, readonly Placement[]>,
): Promise<Map<Placement, Match>> {
  const { workspace } = view;
  const searches = Array.from(wanted, ([text, placements]): Search => {
    // Another read in this process may be at work on the same findings.
    const { sketch, found } = findingsOn(workspace, text);
    return { text, placements, sketch, found: { ...found } };
  });
  await forgetOutdated(view, searches);

  const open = searches.filter((search) => unanswered(search).length > 0);
  for (let start = 0; start < open.length; start += DOCUMENTS_A_ROUND) {
    const round = open.slice(start, start + DOCUMENTS_A_ROUND);
    const placements = round.flatMap(unanswered);
    const history = once(async () => ({
      had: await withHistory(workspace, placements),
      texts: await readOldVersions(workspace, placements),
    }));
    for (const [index, search] of round.entries()) {
      await runMatcher(search, history);
      const { text, sketch, found } = search;
      findings.set(text, { sketch, found });
      workspace.cache.write(CACHES.locations(text.path, text.blob), { sketch, found });
      workspace.progress("Following edits", start + index + 1, open.length);
    }
  }
  return new Map(
    searches.flatMap(({ placements, found }) =>
      placements.map((placement): [Placement, Match] => [placement, found[keyOf(placement)]?.[0] ?? LOST]),
    ),
  );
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
  const has = await withHistory(
    workspace,
    historical.map(({ placement }) => placement),
  );
  for (const { placement, found, had } of historical) if (had !== has.has(placement)) delete found[keyOf(placement)];
}

async function runMatcher(
  search: Search,
  history: () => Promise<{ had: Set<Placement>; texts: Map<Placement, DocumentText | undefined> }>,
): Promise<void> {
  const { match } = await import("../../anchor/find/match.ts");
  const byAnchor = new Map(unanswered(search).map((placement) => [placement.anchor, placement]));
  const hadHistory = new Map<Anchor, boolean>();
  const matches = await match(search.text, [...byAnchor.keys()], async (anchors) => {
    const { had, texts } = await history();
    return anchors.map((anchor) => {
      const placement = byAnchor.get(anchor);
      hadHistory.set(anchor, placement !== undefined && had.has(placement));
      return placement && texts.get(placement);
    });
  });
  for (const [index, placement] of [...byAnchor.values()].entries()) {
    search.found[keyOf(placement)] = [matches[index] ?? LOST, hadHistory.get(placement.anchor) ?? null];
  }
}

import type { DocumentText } from "../../anchor/document/document-text.ts";
import { sketchOf } from "../../anchor/document/sketch.ts";
import type { Match } from "../../anchor/find/match.ts";
import { ORPHANED } from "../../model/anchor.ts";
import { once } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import { digest } from "../../store/cache.ts";
import { CACHES } from "../caches.ts";
import type { View } from "../read/view.ts";
import type { Workspace } from "../workspace.ts";
import { groundsOf } from "./grounds.ts";
import { findAtHand, namesOf, readOldVersions } from "./old-versions.ts";

/** `hadHistory` says whether the old version was at hand. It is missing if the search did not ask for that. */
type Answer = [match: Match, hadHistory?: boolean];

/** What has been worked out for one version of a document. */
interface Findings {
  sketch: string;
  /** By `keyOf` what was looked for. */
  answers: Record<string, Answer>;
}

interface Search extends Findings {
  text: DocumentText;
  placements: readonly Placement[];
}

/** Old versions are read for this many documents at a time: few git processes, and bounded memory. */
const DOCUMENTS_A_ROUND = 100;

const LOST: Match = { location: ORPHANED, mayHaveLeft: true };

const keys = new WeakMap<Placement, string>();
const findings = new WeakMap<DocumentText, Findings>();

export function keyOf(placement: Placement): string {
  const key = keys.get(placement) ?? digest(JSON.stringify([placement.document, placement.anchor]));
  keys.set(placement, key);
  return key;
}

export function findingsOn({ cache }: Workspace, text: DocumentText): Findings {
  const known = findings.get(text) ?? cache.read<Findings>(CACHES.locations(text.path, text.blob));
  const own = known ?? { sketch: sketchOf(text), answers: {} };
  findings.set(text, own);
  return own;
}

/** Finds passages in documents that have been edited. It searches only for what the cache cannot answer. */
export async function relocate(
  view: View,
  wanted: ReadonlyMap<DocumentText, readonly Placement[]>,
): Promise<Map<Placement, Match>> {
  const { workspace } = view;
  const searches = Array.from(wanted, ([text, placements]): Search => {
    // The answers are copied, since a server may be placing threads in the same text for another request.
    const { sketch, answers } = findingsOn(workspace, text);
    return { text, placements, sketch, answers: { ...answers } };
  });
  await forgetOutdated(workspace, searches);

  const open = searches.filter((search) => unanswered(search).length > 0);
  for (let start = 0; start < open.length; start += DOCUMENTS_A_ROUND) {
    await answerAll(workspace, open.slice(start, start + DOCUMENTS_A_ROUND), (done) =>
      workspace.progress("Following edits", start + done, open.length),
    );
  }

  const matches = new Map<Placement, Match>();
  for (const { placements, answers } of searches) {
    for (const placement of placements) {
      const [match = LOST, hadHistory] = answers[keyOf(placement)] ?? [];
      if (hadHistory !== undefined) groundsOf(view)?.sawVersion(placement, namesOf(placement), hadHistory);
      matches.set(placement, match);
    }
  }
  return matches;
}

function unanswered({ placements, answers }: Search): Placement[] {
  return placements.filter((placement) => !answers[keyOf(placement)]);
}

/** A fetch can bring an old version, and a garbage collection can take it away. */
async function forgetOutdated(workspace: Workspace, searches: readonly Search[]): Promise<void> {
  const historical = searches.flatMap(({ placements, answers }) =>
    placements.flatMap((placement) => {
      const [key, names] = [keyOf(placement), namesOf(placement)];
      return answers[key]?.[1] === undefined ? [] : [{ answers, key, names }];
    }),
  );
  const isAtHand = await findAtHand(
    workspace,
    historical.map(({ names }) => names),
  );
  for (const { answers, key, names } of historical) if (answers[key]?.[1] !== isAtHand(names)) delete answers[key];
}

async function answerAll(
  workspace: Workspace,
  searches: readonly Search[],
  progress: (done: number) => void,
): Promise<void> {
  const { locateUntouched } = await import("../../anchor/find/untouched.ts");
  for (const search of searches) {
    for (const placement of unanswered(search)) {
      const location = locateUntouched(search.text, placement.anchor);
      if (location) search.answers[keyOf(placement)] = [{ location, mayHaveLeft: false }];
    }
  }
  const touched = searches.flatMap(unanswered);
  const history = once(() => readOldVersions(workspace, touched));
  for (const [index, search] of searches.entries()) {
    const { text, sketch, answers } = search;
    if (unanswered(search).length > 0) await runMatcher(search, history);
    findings.set(text, { sketch, answers });
    workspace.cache.write(CACHES.locations(text.path, text.blob), { sketch, answers });
    progress(index + 1);
  }
}

async function runMatcher(search: Search, history: () => ReturnType<typeof readOldVersions>): Promise<void> {
  const { match } = await import("../../anchor/find/match.ts");
  const byAnchor = new Map(unanswered(search).map((placement) => [placement.anchor, placement]));
  const hadHistory = new Map<Placement | undefined, boolean>();
  const matches = await match(search.text, [...byAnchor.keys()], async (anchors) => {
    const versions = await history();
    return anchors.map((anchor) => {
      const placement = byAnchor.get(anchor);
      hadHistory.set(placement, placement !== undefined && versions.has(placement));
      return placement && versions.get(placement);
    });
  });
  for (const [index, placement] of [...byAnchor.values()].entries()) {
    const [found = LOST, had] = [matches[index], hadHistory.get(placement)];
    search.answers[keyOf(placement)] = had === undefined ? [found] : [found, had];
  }
}

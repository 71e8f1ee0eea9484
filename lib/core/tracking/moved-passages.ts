import type { DocumentText } from "../../anchor/document/document-text.ts";
import { readHead } from "../../git/head.ts";
import type { Location } from "../../model/anchor.ts";
import { groupBy } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import { CACHES } from "../caches.ts";
import type { Document } from "../read/document.ts";
import type { View } from "../read/view.ts";
import { readTexts } from "./blob-texts.ts";
import { ChangedFiles, type Companions, type UncommittedFile, uncommittedFiles } from "./changed-with.ts";
import { groundsOf } from "./grounds.ts";
import { formerPaths, movesOf } from "./move-history.ts";
import { findAtHand, namesOf, placementsOf, readOldVersions } from "./old-versions.ts";
import { LARGEST_SEARCHED, type Probed, probe } from "./probing.ts";
import { keyOf } from "./relocate.ts";
import { sketchesByCommit } from "./versions-by-log.ts";

/** A passage of which little or nothing is left in its document, which is now at `home` unless it is gone. */
export interface Stray {
  placement: Placement;
  home: string;
  text: DocumentText | undefined;
}

export interface Destination {
  document: string;
  location: Location;
}

interface Answer {
  /** The `state` of the search that this answers. */
  state: string;
  /** The commit that showed the other files as they were before, and the `source` of the search. */
  basis: string;
  probed: Probed;
  /** The documents that were searched, with their versions. */
  searched: [path: string, blob: string][];
  destination?: Destination | undefined;
}

interface Search extends Stray {
  /** Which text the passage has left, and whether the clone has the one that it was in. */
  source: string;
  /** That, with the commit and the uncommitted files. */
  state: string;
  uncommitted: readonly UncommittedFile[];
  /** The last answer. Even if it is outdated, it spares reading the files that have not changed since. */
  answer: Answer | undefined;
}

/** Looks for passages in the files that changed together with their documents. */
export async function findDestinations(view: View, strays: readonly Stray[]): Promise<Map<Placement, Destination>> {
  const { workspace, snapshot } = view;
  const grounds = groundsOf(view);
  await grounds?.willSee(placementsOf(strays), "tracked");
  const tip = snapshot.commit ?? (await readHead(workspace)).commit;
  const files = new ChangedFiles(view, tip);
  const committed = await files.committedBlobs(strays.map(({ home }) => home));
  const isAtHand = await findAtHand(workspace, placementsOf(strays).map(namesOf));

  // Only an edit that is not committed can have gone to a file that is not. That spares most reads a `git status`.
  const edited = new Set(
    strays.filter(
      ({ placement, home, text }) => (text?.blob ?? "") !== committed.get(home) || placement.anchor.commit === tip,
    ),
  );
  await grounds?.willSee(placementsOf([...edited]), "uncommitted");
  const allUncommitted = edited.size > 0 ? await (grounds?.uncommitted() ?? uncommittedFiles(view)) : undefined;

  const homes = Array.from(
    groupBy(strays, ({ home }) => home),
    ([home, own]) => {
      const slot = CACHES.destinations(workspace, home, snapshot.commit);
      const answers = workspace.cache.read<Record<string, Answer | undefined>>(slot) ?? {};
      const searches = own.map((stray): Search => {
        const { placement, text } = stray;
        const { files: uncommitted = [], stamp = "" } = (edited.has(stray) ? allUncommitted : undefined) ?? {};
        const hasOld = isAtHand(namesOf(placement));
        grounds?.sawVersion(placement, namesOf(placement), hasOld);
        const source = `${text?.blob} ${hasOld}`;
        return { ...stray, source, state: `${source} ${tip} ${stamp}`, uncommitted, answer: answers[keyOf(placement)] };
      });
      return { slot, answers, searches };
    },
  );

  const all = homes.flatMap(({ searches }) => searches);
  const open = new Set(await unanswered(view, all));
  if (open.size > 0) await answerAll(view, files, [...open]);
  // What an editor holds differs from what other processes see.
  for (const { slot, answers, searches } of workspace.unsaved?.size ? [] : homes) {
    for (const { placement, answer } of searches) answers[keyOf(placement)] = answer;
    if (searches.some((search) => open.has(search))) workspace.cache.write(slot, answers);
  }
  for (const { placement, answer } of grounds ? all : [])
    for (const [path] of answer?.searched ?? []) grounds?.sawDocument(placement, path, await view.document(path));
  return new Map(
    all.flatMap(({ placement, answer }) => (answer?.destination ? [[placement, answer.destination]] : [])),
  );
}

async function unanswered({ snapshot }: View, searches: readonly Search[]): Promise<Search[]> {
  const current = new Map(
    searches.flatMap((search) => (search.answer?.state === search.state ? [[search, search.answer.searched]] : [])),
  );
  const documents = await snapshot.readDocuments(new Set([...current.values()].flat().map(([path]) => path)));
  return searches.filter(
    (search) => !current.get(search)?.every(([path, blob]) => (documents.get(path)?.text?.blob ?? "") === blob),
  );
}

async function answerAll(view: View, files: ChangedFiles, searches: readonly Search[]): Promise<void> {
  const companions = await files.committed(placementsOf(searches));
  const results = await probe(
    view,
    files,
    searches.map(({ placement, text, uncommitted, answer }) => ({
      placement,
      home: text?.path,
      committed: companions.get(placement)?.paths ?? [],
      uncommitted,
      earlier: answer?.probed,
    })),
  );
  const documents = await view.snapshot.readDocuments(new Set(results.flatMap(({ hits }) => hits)));
  const comparisons: Comparison[] = [];
  for (const [index, search] of searches.entries()) {
    const { hits = [], probed = ["", ""] } = results[index] ?? {};
    const { base, paths = [] } = companions.get(search.placement) ?? {};
    const searched = hits.map((path): [string, string] => [path, documents.get(path)?.text?.blob ?? ""]);
    const [earlier, basis] = [search.answer, `${base} ${search.source}`];
    const answer: Answer = { state: search.state, basis, probed, searched };
    search.answer = answer;
    if (base && earlier?.basis === basis && earlier.searched.join() === searched.join())
      answer.destination = earlier.destination;
    else if (hits.length > 0) comparisons.push({ ...search, answer, base, paths });
  }
  if (comparisons.length > 0) await compareAll(view, comparisons, documents);
}

interface Comparison extends Stray, Companions {
  answer: Answer;
}

/** Gives each answer its destination: the one of its searched documents that the passage took most neighbours to. */
async function compareAll(
  view: View,
  comparisons: readonly Comparison[],
  documents: ReadonlyMap<string, Document>,
): Promise<void> {
  const [{ findMoved }, oldTexts, moves, recorded] = await Promise.all([
    import("../../anchor/find/moved.ts"),
    readOldVersions(view.workspace, placementsOf(comparisons)),
    movesOf(view),
    // Only a clone that cannot show the files as they were needs these.
    comparisons.some(({ base }) => !base) ? sketchesByCommit(view) : undefined,
  ]);
  const namesBefore = ({ placement, base }: Comparison, path: string): string[] => {
    const others = [path, ...formerPaths(moves, path)].filter((name) => name !== placement.document);
    return base ? others.map((name) => `${base}:${name}`) : [];
  };
  const names = comparisons.flatMap((one) => one.answer.searched.flatMap(([path]) => namesBefore(one, path)));
  const earlier = new Map<string, DocumentText | undefined>();
  const paths = new Map(names.map((name) => [name, name.slice(name.indexOf(":") + 1)]));
  for await (const [name, text] of readTexts(view.workspace, paths, LARGEST_SEARCHED)) earlier.set(name, text);

  for (const comparison of comparisons) {
    const { placement, text: source, base, paths: committed, answer } = comparison;
    const arrivals = [];
    for (const [path] of answer.searched) {
      const target = documents.get(path)?.text;
      const [targetBefore] = namesBefore(comparison, path).flatMap((name) => earlier.get(name) ?? []);
      const sketchesBefore = path === placement.document ? [] : recorded?.get(`${placement.anchor.commit}:${path}`);
      const isBlind = base === undefined && committed.includes(path);
      const move = target && { old: oldTexts.get(placement), source, target, targetBefore, isBlind, sketchesBefore };
      const arrival = move && (await findMoved(placement.anchor, move));
      if (arrival) arrivals.push({ ...arrival, path });
    }
    const [best, next] = arrivals.sort((a, b) => b.company - a.company);
    if (best && best.company !== next?.company) answer.destination = { document: best.path, location: best.location };
  }
}

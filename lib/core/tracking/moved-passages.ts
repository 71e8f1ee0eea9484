import type { DocumentText } from "../../anchor/document/document-text.ts";
import { proberFor, probesOf } from "../../anchor/document/probes.ts";
import { readHead } from "../../git/head.ts";
import { readBlobs, sizesOfBlobs } from "../../git/objects.ts";
import { type Location, quoteOf } from "../../model/anchor.ts";
import { addTo, groupBy, once } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import type { Slot } from "../../store/cache.ts";
import { CACHES } from "../caches.ts";
import { toDocument } from "../read/document.ts";
import type { View } from "../read/view.ts";
import { ChangedFiles, nearest, neighbourhoodOf, type UncommittedFile, uncommittedFiles } from "./changed-with.ts";
import { groundsOf } from "./grounds.ts";
import { formerPaths, movesOf } from "./move-history.ts";
import { findAtHand, namesOf, readOldVersions } from "./old-versions.ts";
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
  /** The documents that were searched, with their versions. */
  searched: [path: string, blob: string][];
  destination?: Destination | undefined;
}

interface Search extends Stray {
  key: string;
  /** Shared by the strays of one document. */
  answers: Record<string, Answer>;
  uncommitted: readonly UncommittedFile[];
}

/** Bounds what a search reads; few files that people write by hand are larger. */
const LARGEST_SEARCHED = 1024 * 1024;
const FILES_A_ROUND = 200;

/** Looks for passages in the files that changed together with their documents. */
export async function findDestinations(view: View, strays: readonly Stray[]): Promise<Map<Placement, Destination>> {
  const { workspace, snapshot } = view;
  const grounds = groundsOf(view);
  await grounds?.willSee(placementsOf(strays), "tracked");
  const tip = snapshot.commit ?? (await readHead(workspace)).commit;
  const files = new ChangedFiles(view, tip);
  const committed = await files.committedBlobs(strays.map(({ home }) => home));
  const isAtHand = await findAtHand(workspace, placementsOf(strays).map(namesOf));
  for (const placement of placementsOf(strays))
    grounds?.sawVersion(placement, namesOf(placement), isAtHand(namesOf(placement)));
  const listUncommitted = grounds?.uncommitted ?? once(() => uncommittedFiles(view));

  const stores: { slot: Slot; answers: Search["answers"]; searches: Search[] }[] = [];
  for (const [home, own] of groupBy(strays, (stray) => stray.home)) {
    // Only an edit that is not committed can have gone to a file that is not. That spares most reads a `git status`.
    const isEdited = ({ placement, text }: Stray): boolean =>
      (text?.blob ?? "") !== committed.get(home) || placement.anchor.commit === tip;
    await grounds?.willSee(placementsOf(own.filter(isEdited)), "uncommitted");
    const { files: uncommitted = [], stamp = "" } = own.some(isEdited) ? await listUncommitted() : {};
    const slot = CACHES.destinations(workspace, home, [
      tip ?? "",
      snapshot.commit ?? "",
      String(!workspace.mayRead),
      stamp,
    ]);
    const answers = workspace.cache.read<Search["answers"]>(slot) ?? {};
    const searches = own.map((stray) => ({
      ...stray,
      key: `${keyOf(stray.placement)} ${stray.text?.blob} ${isAtHand(namesOf(stray.placement))}`,
      answers,
      uncommitted: isEdited(stray) ? uncommitted : [],
    }));
    stores.push({ slot, answers, searches });
  }

  const all = stores.flatMap(({ searches }) => searches);
  const open = new Set(await unanswered(view, all));
  if (open.size > 0) await answer(view, files, [...open]);
  for (const search of grounds ? all : [])
    for (const path of searchedFor(search)) grounds?.sawDocument(search.placement, path, await view.document(path));
  // What an editor holds differs from what other processes see.
  if (!workspace.unsaved?.size)
    for (const { slot, answers, searches } of stores)
      if (searches.some((search) => open.has(search))) workspace.cache.write(slot, answers);
  return new Map(
    all.flatMap(({ placement, answers, key }) => {
      const destination = answers[key]?.destination;
      return destination ? [[placement, destination]] : [];
    }),
  );
}

function placementsOf(strays: readonly Stray[]): Placement[] {
  return strays.map(({ placement }) => placement);
}

function searchedFor({ answers, key }: Search): string[] {
  return answers[key]?.searched.map(([path]) => path) ?? [];
}

async function unanswered({ snapshot }: View, searches: readonly Search[]): Promise<Search[]> {
  const documents = await snapshot.readDocuments(new Set(searches.flatMap(searchedFor)));
  return searches.filter(
    ({ answers, key }) =>
      !answers[key]?.searched.every(([path, blob]) => (documents.get(path)?.text?.blob ?? "") === blob),
  );
}

async function answer(view: View, files: ChangedFiles, searches: readonly Search[]): Promise<void> {
  const companions = await files.committed(placementsOf(searches));
  const hits = await probe(view, files, searches, (search) => companions.get(search.placement)?.paths ?? []);
  for (const { answers, key } of searches) answers[key] = { searched: [] };
  if (hits.size === 0) return;

  const [{ findMoved }, documents, oldTexts, moves, recorded] = await Promise.all([
    import("../../anchor/find/moved.ts"),
    view.snapshot.readDocuments(new Set([...hits.values()].flat())),
    readOldVersions(view.workspace, placementsOf([...hits.keys()])),
    movesOf(view),
    // Only a clone that cannot show the files as they were needs these.
    [...hits.keys()].some(({ placement }) => !companions.get(placement)?.base) ? sketchesByCommit(view) : undefined,
  ]);
  const namesBefore = ({ placement }: Search, path: string): string[] => {
    const base = companions.get(placement)?.base;
    const others = [path, ...formerPaths(moves, path)].filter((name) => name !== placement.document);
    return base ? others.map((name) => `${base}:${name}`) : [];
  };
  const names = [...hits].flatMap(([search, paths]) => paths.flatMap((path) => namesBefore(search, path)));
  const earlier = await readTexts(view, new Map(names.map((name) => [name, name.slice(name.indexOf(":") + 1)])));

  for (const [search, paths] of hits) {
    const { placement, text: source } = search;
    const { base, paths: committed = [] } = companions.get(placement) ?? {};
    const arrivals = [];
    for (const path of paths) {
      const target = documents.get(path)?.text;
      const [targetBefore] = namesBefore(search, path).flatMap((name) => earlier.get(name) ?? []);
      const sketchesBefore = path === placement.document ? [] : recorded?.get(`${placement.anchor.commit}:${path}`);
      const isBlind = base === undefined && committed.includes(path);
      const move = target && { old: oldTexts.get(placement), source, target, targetBefore, isBlind, sketchesBefore };
      const arrival = move && (await findMoved(placement.anchor, move));
      if (arrival) arrivals.push({ ...arrival, path });
    }
    const [best, next] = arrivals.sort((a, b) => b.company - a.company);
    search.answers[search.key] = {
      searched: paths.map((path) => [path, documents.get(path)?.text?.blob ?? ""]),
      destination:
        best && best.company !== next?.company ? { document: best.path, location: best.location } : undefined,
    };
  }
}

/** For each search, the files that have some of its letters. Each file is read once, and none is parsed. */
async function probe(
  view: View,
  files: ChangedFiles,
  searches: readonly Search[],
  committedFor: (search: Search) => readonly string[],
): Promise<Map<Search, string[]>> {
  const [inCommit, inWorkTree] = [new Map<string, Search[]>(), new Map<string, Search[]>()];
  for (const own of groupBy(searches, ({ placement }) => neighbourhoodOf(placement.document)).values()) {
    const uncommitted = own.find((search) => search.uncommitted.length > 0)?.uncommitted ?? [];
    const near = new Set(
      nearest(
        own[0]?.placement.document ?? "",
        uncommitted.map(({ path }) => path),
      ),
    );
    const nearFiles = uncommitted.filter(({ path }) => near.has(path));
    for (const search of own) {
      // A file that has not been touched since the comment was made had its text before.
      const since = Date.parse(search.placement.at ?? "") || 0;
      const touched = search.uncommitted.length > 0 ? nearFiles.filter(({ changedAt }) => changedAt >= since) : [];
      const isOther = (path: string): boolean => path !== search.text?.path;
      for (const { path } of touched) if (isOther(path)) addTo(inWorkTree, path, search);
      for (const path of committedFor(search)) if (isOther(path)) addTo(inCommit, path, search);
    }
  }

  const probes = new Map(
    searches.map((search) => {
      const quote = quoteOf(search.placement.anchor);
      return [search, quote ? probesOf(quote) : []];
    }),
  );
  const hits = new Map<Search, string[]>();
  const look = (path: string, text: DocumentText | undefined, wanted: readonly Search[] = []): void => {
    if (!text || text.source.length > LARGEST_SEARCHED) return;
    const has = proberFor(text);
    for (const search of wanted)
      if (probes.get(search)?.some(has) && !hits.get(search)?.includes(path)) addTo(hits, search, path);
  };
  for (const [path, { text }] of await view.snapshot.readDocuments(inWorkTree.keys()))
    look(path, text, inWorkTree.get(path));
  const paths = [...inCommit.keys()];
  const blobs = await files.committedBlobs(paths);
  for (let start = 0; start < paths.length; start += FILES_A_ROUND) {
    const round = paths.slice(start, start + FILES_A_ROUND);
    const texts = await readTexts(view, new Map(round.map((path) => [blobs.get(path) ?? "", path])));
    for (const path of round) look(path, texts.get(blobs.get(path) ?? ""), inCommit.get(path));
    view.workspace.progress("Looking for moved passages", start + round.length, paths.length);
  }
  return hits;
}

/** The texts of those blobs that the clone has at hand. `paths` gives each name the path to read it as. */
async function readTexts(
  { workspace: { git } }: View,
  paths: ReadonlyMap<string, string>,
): Promise<Map<string, DocumentText | undefined>> {
  const sizes = await sizesOfBlobs(git, [...paths.keys()]);
  const names = [...sizes].flatMap(([name, size]) => (size > LARGEST_SEARCHED ? [] : [name]));
  const contents = await readBlobs(git, names);
  return new Map(
    names.map((name, index) => [name, contents[index] && toDocument(paths.get(name) ?? "", contents[index]).text]),
  );
}

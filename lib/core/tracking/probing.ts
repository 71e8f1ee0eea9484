// Rules out the files that cannot have received a passage. Each is read at most once, and none is parsed.
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { proberFor, probesOf } from "../../anchor/document/probes.ts";
import { quoteOf } from "../../model/anchor.ts";
import { addTo } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import type { View } from "../read/view.ts";
import { readTexts } from "./blob-texts.ts";
import { type ChangedFiles, nearest, neighbourhoodOf, type UncommittedFile } from "./changed-with.ts";

/** Bounds what a search reads; few files that people write by hand are larger. */
export const LARGEST_SEARCHED = 1024 * 1024;

/** The committed files that had some of a passage's letters and those that had none, each as a run of their `markOf`. */
export type Probed = [hits: string, misses: string];

/** A passage, and the files to look in. */
interface Sought {
  placement: Placement;
  /** The document that it has left. */
  home: string | undefined;
  committed: readonly string[];
  /** Either empty, or the same for all passages. */
  uncommitted: readonly UncommittedFile[];
  earlier: Probed | undefined;
}

interface Result {
  /** The files that have some of its letters. */
  hits: string[];
  probed: Probed;
}

/** Gives a result for each passage, in order. */
export async function probe(view: View, files: ChangedFiles, passages: readonly Sought[]): Promise<Result[]> {
  const blobs = await files.committedBlobs([...new Set(passages.flatMap(({ committed }) => committed))]);
  const marks = new Map(Array.from(blobs, ([path, blob]) => [path, markOf(blob)]));
  const touchedFor = touchedSinceComment();
  const searches = passages.map((sought) => {
    const quote = quoteOf(sought.placement.anchor);
    return {
      ...sought,
      probes: quote ? probesOf(quote) : [],
      hits: new Set<string>(),
      found: new Map<string, boolean>(),
    };
  });

  const [inWorkTree, inCommit] = [new Map<string, typeof searches>(), new Map<string, typeof searches>()];
  for (const search of searches) {
    const { home, committed, earlier: [hits, misses] = ["", ""], found } = search;
    for (const path of touchedFor(search)) if (path !== home) addTo(inWorkTree, path, search);
    for (const path of committed.filter((path) => path !== home)) {
      const mark = marks.get(path) ?? "";
      if (misses.includes(mark) || hits.includes(mark)) found.set(mark, hits.includes(mark));
      else addTo(inCommit, mark, search);
    }
  }

  for (const [path, { text }] of await view.snapshot.readDocuments(inWorkTree.keys())) {
    const has = lettersIn(text);
    for (const { probes, hits } of inWorkTree.get(path) ?? []) if (probes.some(has)) hits.add(path);
  }
  // What is kept of a blob must not depend on its path. So each is read as Markdown, which gives the most hits.
  const unread = new Map(
    [...blobs.values()].filter((blob) => inCommit.has(markOf(blob))).map((blob) => [blob, "any.md"]),
  );
  for await (const [blob, text] of readTexts(view.workspace, unread, LARGEST_SEARCHED, "Looking for moved passages")) {
    const [mark, has] = [markOf(blob), lettersIn(text)];
    for (const { probes, found } of inCommit.get(mark) ?? []) found.set(mark, probes.some(has));
  }

  return searches.map(({ home, committed, hits, found }) => {
    for (const path of committed) if (path !== home && found.get(marks.get(path) ?? "")) hits.add(path);
    const marksOf = (isHit: boolean): string => [...found.keys()].filter((mark) => found.get(mark) === isHit).join("");
    return { hits: [...hits], probed: [marksOf(true), marksOf(false)] };
  });
}

function markOf(blob: string): string {
  return `<${blob.slice(0, 12)}>`;
}

function lettersIn(text: DocumentText | undefined): (probe: number) => boolean {
  return text && text.source.length <= LARGEST_SEARCHED ? proberFor(text) : () => false;
}

/** Gives the nearest uncommitted files. One that has not been touched since the comment was made had its text before. */
function touchedSinceComment(): (sought: Sought) => string[] {
  const byNeighbourhood = new Map<string, UncommittedFile[]>();
  return ({ placement: { document, at = "" }, uncommitted }) => {
    if (uncommitted.length === 0) return [];
    const key = neighbourhoodOf(document);
    if (!byNeighbourhood.has(key)) {
      const near = new Set(
        nearest(
          document,
          uncommitted.map(({ path }) => path),
        ),
      );
      byNeighbourhood.set(
        key,
        uncommitted.filter(({ path }) => near.has(path)),
      );
    }
    const since = Date.parse(at) || 0;
    return (byNeighbourhood.get(key) ?? []).filter(({ changedAt }) => changedAt >= since).map(({ path }) => path);
  };
}

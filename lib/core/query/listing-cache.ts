import type { Slot } from "../../store/cache.ts";
import { stampOf } from "../../store/files.ts";
import { CACHES } from "../caches.ts";
import type { Log } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import { findInside } from "../read/work-tree-snapshot.ts";
import type { Rank } from "../results/present.ts";
import { isUnchanged, namedDocument } from "../tracking/placing.ts";
import type { ThreadsInput } from "./filter.ts";

/** Some threads that are on one document, in order. */
export interface Section<Item> {
  document: string;
  /** All of them together. */
  item: Item;
  /** One for each. Needed only where threads from elsewhere go between them. */
  ranks(): Rank[];
}

/** What one log adds to a listing. */
export interface Listing<Item> {
  /** Of all its threads, listed or not. */
  ids: string[];
  sections: Section<Item>[];
}

export interface ListingCache<Item> {
  read(log: string): Listing<Item> | undefined;
  /** Ask before the view reads the log's documents. Undefined if the listing will depend on more than those. */
  saverFor(view: View, log: Log): Promise<((listing: Listing<Item>) => void) | undefined>;
}

/** An entry's first line. Two more follow for each section: its ranks, and its JSON, which is printed as it is. */
interface Header {
  documents: [path: string, stamp: string | undefined][];
  ids: string[];
  /** The document of each. */
  sections: string[];
}

/** Less than this is listed quickly enough from the logs. */
const WORTH_CACHING_BYTES = 1024 * 1024;

/** Keeps the JSON of logs whose documents are as they were when commented on, for then git has no part in the answer. */
export function listingCache({ workspace, logs }: View, input: ThreadsInput): ListingCache<Buffer> | undefined {
  const { cache, root } = workspace;
  if (logs.paths().reduce((sum, log) => sum + logs.sizeOf(log), 0) < WORTH_CACHING_BYTES) return undefined;
  // A clone that lists only once, as in CI, should not pay for filling the cache.
  if (!cache.read(CACHES.listed())) {
    cache.write(CACHES.listed(), true);
    return undefined;
  }
  const slotOf = (log: string): Slot => CACHES.listings(log, logs.stampOf(log), input);
  const documentStamp = (path: string): string | undefined => {
    const found = findInside(root, path);
    const stamp = found && stampOf(found.stats);
    // Renaming a folder, with a symlink left in its place, changes nothing about its files.
    return stamp && `${stamp} ${found.realPath}`;
  };
  return {
    read(log): Listing<Buffer> | undefined {
      const [first, ...lines] = linesOf(cache.readBytes(slotOf(log)));
      if (first === undefined) return undefined;
      const { documents, ids, sections }: Header = JSON.parse(first.toString());
      if (documents.some(([path, stamp]) => stamp !== documentStamp(path))) return undefined;
      const sectionOn = (document: string): Section<Buffer> => {
        const [ranks, item = Buffer.alloc(0)] = lines.splice(0, 2);
        return { document, item, ranks: () => JSON.parse(String(ranks)) };
      };
      return { ids, sections: sections.map(sectionOn) };
    },
    async saverFor(view, log): Promise<((listing: Listing<Buffer>) => void) | undefined> {
      const documents: Header["documents"] = Array.from(new Set(log.threads().map(namedDocument)), (path) => [
        path,
        documentStamp(path),
      ]);
      if (log.warnings.length > 0 || !logs.stampOf(log.path) || documents.some(([, stamp]) => !stamp)) return undefined;
      const texts = await view.snapshot.readDocuments(
        documents.map(([path]) => path),
        { onlyToCompare: true },
      );
      if (!log.threads().every((thread) => isUnchanged(thread, texts.get(namedDocument(thread))))) return undefined;
      return ({ ids, sections }) => {
        const header: Header = { documents, ids, sections: sections.map(({ document }) => document) };
        const lines = sections.flatMap(({ item, ranks }) => [Buffer.from(`\n${JSON.stringify(ranks())}\n`), item]);
        cache.writeBytes(slotOf(log.path), Buffer.concat([Buffer.from(JSON.stringify(header)), ...lines]));
      };
    },
  };
}

function linesOf(bytes: Buffer | undefined): Buffer[] {
  const lines: Buffer[] = [];
  for (let start = 0; bytes && start < bytes.length; ) {
    const end = bytes.indexOf(0x0a, start);
    lines.push(bytes.subarray(start, end < 0 ? undefined : end));
    start = end < 0 ? bytes.length : end + 1;
  }
  return lines;
}

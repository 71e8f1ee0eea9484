import type { Slot } from "../../store/cache.ts";
import { stampOf } from "../../store/files.ts";
import { CACHES } from "../caches.ts";
import type { Log } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import { findInside } from "../read/work-tree-snapshot.ts";
import type { Rank } from "../results/present.ts";
import { isUnchanged, namedDocument } from "../tracking/placing.ts";
import type { ThreadsInput } from "./filter.ts";

export interface Row<Item> {
  rank: Rank;
  item: Item;
}

/** What one log adds to a listing. */
export interface Listing<Item> {
  /** Of all its threads, listed or not. */
  ids: string[];
  rows: Row<Item>[];
}

export interface ListingCache<Item> {
  read(log: string): Listing<Item> | undefined;
  /** Ask before the view reads the log's documents. Undefined if the listing will depend on more than those. */
  saverFor(view: View, log: Log): Promise<((listing: Listing<Item>) => void) | undefined>;
}

/** An entry's first line. Each further line is a comment's JSON, which is printed without being parsed. */
interface Header {
  documents: [path: string, stamp: string | undefined][];
  ids: string[];
  ranks: Rank[];
}

/** Less than this is listed quickly enough from the logs. */
const WORTH_CACHING_BYTES = 1024 * 1024;

/** Keeps the JSON of logs whose documents are as they were when commented on, for then git has no part in the answer. */
export function listingCache({ workspace, logs }: View, input: ThreadsInput): ListingCache<string> | undefined {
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
    read(log): Listing<string> | undefined {
      const [first, ...items] = cache.readText(slotOf(log))?.split("\n") ?? [];
      if (first === undefined) return undefined;
      const { documents, ids, ranks }: Header = JSON.parse(first);
      if (documents.some(([path, stamp]) => stamp !== documentStamp(path))) return undefined;
      return { ids, rows: ranks.map((rank, index) => ({ rank, item: items[index] ?? "" })) };
    },
    async saverFor(view, log): Promise<((listing: Listing<string>) => void) | undefined> {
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
      return ({ ids, rows }) => {
        const header: Header = { documents, ids, ranks: rows.map(({ rank }) => rank) };
        cache.writeText(slotOf(log.path), [JSON.stringify(header), ...rows.map(({ item }) => item)].join("\n"));
      };
    },
  };
}

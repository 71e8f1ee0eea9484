import type { Slot } from "../../store/cache.ts";
import { CACHES } from "../caches.ts";
import type { View } from "../read/view.ts";
import type { Rank } from "../results/present.ts";
import type { Ground, Grounds } from "../tracking/grounds.ts";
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
  /** By log, the listings that still hold. */
  read(): Promise<Map<string, Listing<Item>>>;
  /** For a log whose threads have all been placed, in views that the grounds were watching. */
  save(log: string, listing: Listing<Item>): void;
}

/** An entry's first line. Two more follow for each section: its ranks, and its JSON, which is printed as it is. */
interface Header {
  grounds: Ground[];
  ids: string[];
  /** The document of each. */
  sections: string[];
}

/** Less than this is listed quickly enough from the logs. */
const WORTH_CACHING_BYTES = 1024 * 1024;

/** Keeps the JSON of each log, with the grounds of its threads' places. */
export function listingCache(
  { workspace: { cache }, logs }: View,
  input: ThreadsInput,
  grounds: Grounds,
): ListingCache<Buffer> | undefined {
  if (logs.paths().reduce((sum, log) => sum + logs.sizeOf(log), 0) < WORTH_CACHING_BYTES) return undefined;
  const isFirst = !cache.read(CACHES.listed());
  if (isFirst) cache.write(CACHES.listed(), true);
  const slotOf = (log: string): Slot => CACHES.listings(log, logs.stampOf(log), input);
  return {
    async read(): Promise<Map<string, Listing<Buffer>>> {
      const entries = (isFirst ? [] : logs.paths()).flatMap((log) => {
        const [first, ...lines] = linesOf(cache.readBytes(slotOf(log)));
        if (first === undefined) return [];
        const header: Header = JSON.parse(first.toString());
        const sectionOn = (document: string): Section<Buffer> => {
          const [ranks, item = Buffer.alloc(0)] = lines.splice(0, 2);
          return { document, item, ranks: () => JSON.parse(String(ranks)) };
        };
        return { log, grounds: header.grounds, ids: header.ids, sections: header.sections.map(sectionOn) };
      });
      return new Map((await grounds.standing(entries)).map((entry) => [entry.log, entry]));
    },
    save(log, { ids, sections }): void {
      // A clone that lists only once, as in CI, should not pay for keeping what was quick to work out.
      const own = isFirst && !grounds.wasTracked(log) ? undefined : grounds.take(log);
      if (!own) return;
      const header: Header = { grounds: own, ids, sections: sections.map(({ document }) => document) };
      const lines = sections.flatMap(({ item, ranks }) => [Buffer.from(`\n${JSON.stringify(ranks())}\n`), item]);
      cache.writeBytes(slotOf(log), Buffer.concat([Buffer.from(JSON.stringify(header)), ...lines]));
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

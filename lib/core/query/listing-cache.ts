import { groupBy } from "../../model/collections.ts";
import { CACHES } from "../caches.ts";
import type { View } from "../read/view.ts";
import type { Rank } from "../results/present.ts";
import type { Ground, Grounds } from "../tracking/grounds.ts";
import type { ThreadsInput } from "./filter.ts";

/** Some threads that are on one document, in order. */
export interface Section {
  document: string;
  /** The JSON of each, with commas between them. */
  item: Buffer;
  /** One for each. Needed only where threads from elsewhere go between them. */
  ranks(): Rank[];
}

/** What one log adds to a listing. */
export interface Listing {
  /** Of all its threads, listed or not. */
  ids: string[];
  sections: Section[];
}

interface ListingCache {
  /** By log, the listings that still hold. */
  read(): Promise<Map<string, Listing>>;
  /** For logs whose threads have all been placed, in views that the grounds were watching. */
  save(listings: ReadonlyMap<string, Listing>): void;
}

/** A file's first line holds one for each log. Two lines follow for each section: its ranks, and its JSON. */
interface Header {
  log: string;
  stamp: string;
  grounds: Ground[];
  ids: string[];
  /** The document of each section. */
  documents: string[];
}

interface Entry extends Listing {
  header: Header;
  grounds: Ground[];
  lines: Buffer[];
}

/** Logs share this many files. With one for each, opening them is slow; with one for all, so is rewriting it. */
const SHARES = 32;
const LINE_FEED = Buffer.from("\n");
/** Less than this is listed quickly enough from the logs. */
const WORTH_CACHING_BYTES = 1024 * 1024;

/** Keeps the JSON of each log, with the grounds of its threads' places. */
export function listingCache(
  { workspace: { cache }, logs }: View,
  form: string,
  input: ThreadsInput,
  grounds: Grounds,
): ListingCache | undefined {
  if (logs.paths().reduce((sum, log) => sum + logs.sizeOf(log), 0) < WORTH_CACHING_BYTES) return undefined;
  const isFirst = !cache.read(CACHES.listed());
  if (isFirst) cache.write(CACHES.listed(), true);
  let standing: Entry[] = [];
  return {
    async read(): Promise<Map<string, Listing>> {
      const paths = new Set(logs.paths());
      const shares = isFirst ? [] : Array.from({ length: SHARES }, (_, share) => CACHES.listings(form, share, input));
      const entries = shares.flatMap((slot) => entriesIn(cache.readBytes(slot)));
      standing = await grounds.standing(
        entries.filter(({ header: { log, stamp } }) => paths.has(log) && stamp === logs.stampOf(log)),
      );
      return new Map(standing.map((entry) => [entry.header.log, entry]));
    },
    save(listings): void {
      const fresh = [...listings].flatMap(([log, { ids, sections }]) => {
        // A clone that lists only once, as in CI, should not pay for keeping what was quick to work out.
        const [stamp, own] = [logs.stampOf(log), isFirst && !grounds.wasTracked(log) ? undefined : grounds.of(log)];
        if (!stamp || !own) return [];
        const header: Header = { log, stamp, grounds: own, ids, documents: sections.map(({ document }) => document) };
        return { header, lines: sections.flatMap(({ item, ranks }) => [Buffer.from(JSON.stringify(ranks())), item]) };
      });
      const changed = new Set(fresh.map(({ header }) => shareOf(header.log)));
      const all = changed.size > 0 ? groupBy([...standing, ...fresh], ({ header }) => shareOf(header.log)) : undefined;
      for (const share of changed)
        cache.writeBytes(CACHES.listings(form, share, input), toBytes(all?.get(share) ?? []));
    },
  };
}

function shareOf(log: string): number {
  let hash = 0;
  for (let index = 0; index < log.length; index++) hash = (hash * 31 + log.charCodeAt(index)) % 65_521;
  return hash % SHARES;
}

function toBytes(entries: readonly Pick<Entry, "header" | "lines">[]): Buffer {
  const first = Buffer.from(JSON.stringify(entries.map(({ header }) => header)));
  return Buffer.concat([first, ...entries.flatMap(({ lines }) => lines.flatMap((line) => [LINE_FEED, line]))]);
}

function entriesIn(bytes: Buffer | undefined): Entry[] {
  const [first, ...rest] = linesOf(bytes);
  const headers: Header[] = first ? JSON.parse(first.toString()) : [];
  return headers.map((header) => {
    const lines = rest.splice(0, 2 * header.documents.length);
    const sections = header.documents.map((document, index) => ({
      document,
      ranks: () => JSON.parse(String(lines[2 * index])),
      item: lines[2 * index + 1] ?? Buffer.alloc(0),
    }));
    return { header, grounds: header.grounds, ids: header.ids, sections, lines };
  });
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

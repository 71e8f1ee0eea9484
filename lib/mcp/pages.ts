import { randomBytes } from "node:crypto";
import { z } from "zod";
import type { Fields } from "../core/fields.ts";
import { invalidInput } from "../model/errors.ts";
import { asManyAsFit, bytesOf, MAX_BYTES } from "./size.ts";

export interface PageInput {
  limit?: number;
  cursor?: string;
}

export const PAGE_SIZE = 25;
const PAGE_OVERHEAD = 200;
const CURSORS_KEPT = 200;

export const PAGE_FIELDS: Fields<PageInput> = {
  limit: { type: "number", describe: `The most items on a page [default: ${PAGE_SIZE}]` },
  cursor: { type: "string", describe: "The last page's nextCursor, with the same other arguments" },
};

export const PAGE_SHAPE = {
  total: z.number().describe("How many match, on all pages"),
  nextCursor: z.string().optional().describe("Left out on the last page"),
};

interface Page<Item> {
  items: Item[];
  total: number;
  nextCursor?: string;
}

interface Given {
  ids: string[];
  earlier: Given | undefined;
}

/**
 * A cursor stands for the ids that have been given so far. An agent resolves threads and edits documents between
 * pages, so an offset would skip some, and so would a position.
 */
export class Pages {
  readonly #cursors = new Map<string, Given>();

  of<Item extends { id: string }>(
    all: readonly Item[],
    { limit = PAGE_SIZE, cursor }: PageInput,
    bytes: number = MAX_BYTES - PAGE_OVERHEAD,
  ): Page<Item> {
    if (limit < 1) throw invalidInput("'limit' must be at least 1");
    const earlier = cursor ? this.#cursors.get(cursor) : undefined;
    if (cursor && !earlier) throw invalidInput("that cursor is unknown or has expired", "Start again without one.");
    const given = new Set<string>();
    for (let page = earlier; page; page = page.earlier) for (const id of page.ids) given.add(id);
    const rest = all.filter(({ id }) => !given.has(id));
    const items = asManyAsFit(rest.slice(0, limit), bytes);
    if (items.length === rest.length) return { items, total: all.length };

    const nextCursor = randomBytes(6).toString("hex");
    this.#cursors.set(nextCursor, { ids: items.map(({ id }) => id), earlier });
    const [oldest = ""] = this.#cursors.keys();
    if (this.#cursors.size > CURSORS_KEPT) this.#cursors.delete(oldest);
    return { items, total: all.length, nextCursor };
  }

  /** As many items as fit in a result that also holds `rest`. */
  beside<Item extends { id: string }>(rest: object, all: readonly Item[], cursor: unknown): Page<Item> {
    const room = Math.max(MAX_BYTES / 2, MAX_BYTES * 0.9 - bytesOf(rest));
    return this.of(all, { cursor, limit: Infinity } as PageInput, room);
  }
}

import { shortenTexts } from "../core/results/shorten.ts";

/** Codex cuts a result at about 10,000 tokens, and a token of JSON can be as little as three bytes. */
export const MAX_BYTES = 28_000;

/** No text is cut shorter than this, so that paths and ids stay whole. */
const SHORTEST_TEXT = 300;

export function bytesOf(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** The result within `MAX_BYTES`: its longest texts are cut, and as a last resort its lists. */
export function withinLimit(result: object, notice: (message: string) => void): object {
  if (bytesOf(result) <= MAX_BYTES) return result;
  notice("Long texts were cut to fit. For the rest of a comment, call show with its id and an 'offset'.");
  let fitted = result;
  for (let length = MAX_BYTES; length >= SHORTEST_TEXT; length = Math.floor(length * 0.8)) {
    fitted = shortenTexts(result, length);
    if (bytesOf(fitted) <= MAX_BYTES) return fitted;
  }
  const lists = Object.entries(fitted).filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const share =
    (MAX_BYTES - bytesOf({ ...fitted, ...Object.fromEntries(lists.map(([name]) => [name, []])) })) / lists.length;
  for (const [name, items] of lists) {
    const kept = asManyAsFit(items, share);
    if (kept.length < items.length) notice(`Only ${kept.length} of ${items.length} ${name} are shown.`);
    fitted = { ...fitted, [name]: kept };
  }
  return fitted;
}

/** The first items that fit in `bytes`, and at least one. */
export function asManyAsFit<Item>(items: readonly Item[], bytes: number): Item[] {
  let room = bytes;
  const tooMany = items.findIndex((item) => {
    room -= bytesOf(item) + 1;
    return room < 0;
  });
  return items.slice(0, tooMany < 0 ? undefined : Math.max(1, tooMany));
}

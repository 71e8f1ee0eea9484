import { sketchOf } from "../../anchor/document/sketch.ts";
import { readBlobs, sizesOfBlobs } from "../../git/objects.ts";
import { CACHES, MAX_ITEMS } from "../caches.ts";
import { toDocument } from "../read/document.ts";
import type { Workspace } from "../workspace.ts";

/** Bounds what one search reads; few files that people comment on are larger. */
const MAX_SKETCHED_BYTES = 2 * 1024 * 1024;
const BLOBS_A_ROUND = 200;

/** The sketches of blobs, by id. Those that are absent, huge or not text have none. */
export async function sketchBlobs(
  { git, cache, progress }: Workspace,
  blobs: readonly string[],
): Promise<Map<string, string | null>> {
  if (blobs.length === 0) return new Map();
  const known = new Map(cache.read<[string, string | null][]>(CACHES.sketches()));
  const unknown = blobs.filter((blob) => !known.has(blob));
  const sizes = [...(await sizesOfBlobs(git, unknown))];
  for (let start = 0; start < sizes.length; start += BLOBS_A_ROUND) {
    const round = sizes.slice(start, start + BLOBS_A_ROUND);
    const contents = await readBlobs(
      git,
      round.map(([blob, size]) => (size <= MAX_SKETCHED_BYTES ? blob : "")),
    );
    for (const [index, [blob]] of round.entries()) {
      const bytes = contents[index];
      const text = bytes && toDocument(blob, bytes).text;
      known.set(blob, text ? sketchOf(text) : null);
    }
    progress("Looking for moved documents", start + round.length, sizes.length);
  }
  if (sizes.length > 0) cache.write(CACHES.sketches(), [...known].slice(-MAX_ITEMS));
  return known;
}

// Reads many of git's blobs as texts, for the searches through other files.
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { sketchOf } from "../../anchor/document/sketch.ts";
import { readBlobs, sizesOfBlobs } from "../../git/objects.ts";
import { CACHES, MAX_ITEMS } from "../caches.ts";
import { toDocument } from "../read/document.ts";
import type { Workspace } from "../workspace.ts";

/** Bounds what one search reads; few files that people comment on are larger. */
const LARGEST_SKETCHED = 2 * 1024 * 1024;
const BLOBS_A_ROUND = 200;

/**
 * Those of some blobs that the clone has at hand, each with its text unless it is binary or over `largest` bytes.
 * `paths` gives each blob's name the path to read it as, and `task` names the work in a progress report.
 */
export async function* readTexts(
  { git, progress }: Workspace,
  paths: ReadonlyMap<string, string>,
  largest: number,
  task?: string,
): AsyncGenerator<[name: string, text: DocumentText | undefined]> {
  const sizes = [...(await sizesOfBlobs(git, [...paths.keys()]))];
  for (let start = 0; start < sizes.length; start += BLOBS_A_ROUND) {
    const round = sizes.slice(start, start + BLOBS_A_ROUND);
    const contents = await readBlobs(
      git,
      round.map(([name, size]) => (size <= largest ? name : "")),
    );
    for (const [index, [name]] of round.entries()) {
      const bytes = contents[index];
      yield [name, bytes && toDocument(paths.get(name) ?? "", bytes).text];
    }
    if (task) progress(task, start + round.length, sizes.length);
  }
}

/** The sketches of blobs, by id. One that is huge or not text has null, and one that is absent is left out. */
export async function sketchBlobs(workspace: Workspace, blobs: readonly string[]): Promise<Map<string, string | null>> {
  if (blobs.length === 0) return new Map();
  const { cache } = workspace;
  const known = new Map(cache.read<[string, string | null][]>(CACHES.sketches()));
  const [count, unknown] = [known.size, new Map(blobs.filter((blob) => !known.has(blob)).map((blob) => [blob, blob]))];
  for await (const [blob, text] of readTexts(workspace, unknown, LARGEST_SKETCHED, "Looking for moved documents"))
    known.set(blob, text ? sketchOf(text) : null);
  if (known.size > count) cache.write(CACHES.sketches(), [...known].slice(-MAX_ITEMS));
  return known;
}

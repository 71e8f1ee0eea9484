import { posix } from "node:path";
import { likeness, sketchOf } from "../../anchor/document/sketch.ts";
import { listIndex, listTree, listUntracked } from "../../git/objects.ts";
import { isSameKind } from "../../git/small-renames.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import { CACHES, MAX_ITEMS, objectFolders } from "../caches.ts";
import type { View } from "../read/view.ts";
import { sketchBlobs } from "./blob-texts.ts";

export interface Sought {
  document: string;
  sketch: string;
}

export interface Lookalike {
  path: string;
  likeness: number;
}

/** Stricter than git's own test for a rename, because git compares two commits and this compares with every file. */
export const SAME_DOCUMENT = 0.5;

/** With more files of a kind than this, only those of the same name or in the same folder are compared. */
const MAX_COMPARED = 2000;

/** For each sought document, the tracked files at other paths that resemble it. */
export async function trackedLookalikes(
  { workspace, snapshot }: View,
  sought: readonly Sought[],
): Promise<Lookalike[][]> {
  if (sought.length === 0) return [];
  const { git, cache } = workspace;
  const [slot, since] = [CACHES.lookalikes(workspace, snapshot.commit), Date.now()];
  const keyOf = ({ document, sketch }: Sought): string => `${sketch} ${document}`;
  const cached = cache.read<{ found: [string, Lookalike[]][]; isPartial: boolean }>(slot);
  const found = new Map(cached?.found);
  const unknown = sought.filter((one) => !found.has(keyOf(one)));
  if (unknown.length > 0) {
    const files = snapshot.commit ? await listTree(git, snapshot.commit) : await listIndex(git);
    const searches = unknown.map((one) => ({ one, files: candidates(one, files) }));
    const blobs = searches.flatMap((search) => search.files.map(({ blob }) => blob));
    const sketches = await sketchBlobs(workspace, blobs);
    for (const { one, files } of searches) {
      const sketched = files.map(({ path, blob }) => [path, sketches.get(blob)] as const);
      found.set(keyOf(one), resembling(one, sketched));
    }
    const isPartial = cached?.isPartial || blobs.some((blob) => !sketches.has(blob));
    const paths = isPartial ? objectFolders(workspace) : [];
    cache.write(slot, { found: [...found].slice(-MAX_ITEMS), isPartial }, { paths, since });
  }
  return sought.map((one) => found.get(keyOf(one)) ?? []);
}

/** The same among untracked files, for a document that was moved without git. */
export async function untrackedLookalikes(
  { workspace, snapshot }: View,
  sought: readonly Sought[],
): Promise<Lookalike[][]> {
  if (sought.length === 0 || snapshot.commit) return [];
  const files = (await listUntracked(workspace.git)).map((path) => ({ path }));
  const found: Lookalike[][] = [];
  for (const one of sought) {
    const documents = await snapshot.readDocuments(candidates(one, files).map(({ path }) => path));
    found.push(
      resembling(
        one,
        Array.from(documents, ([path, { text }]) => [path, text && sketchOf(text)]),
      ),
    );
  }
  return found;
}

function candidates<File extends { path: string }>({ document }: Sought, files: readonly File[]): File[] {
  const { dir, name } = posix.parse(document);
  const alike = files.filter(({ path }) => path !== document && !isOwnPath(path) && isSameKind(path, document));
  if (alike.length <= MAX_COMPARED) return alike;
  return alike
    .filter(({ path }) => posix.parse(path).name === name || posix.parse(path).dir === dir)
    .slice(0, MAX_COMPARED);
}

function resembling({ sketch }: Sought, files: (readonly [path: string, sketch?: string | null])[]): Lookalike[] {
  return files
    .map(([path, other]) => ({ path, likeness: other ? likeness(sketch, other) : 0 }))
    .filter((file) => file.likeness >= SAME_DOCUMENT);
}

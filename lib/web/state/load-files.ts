import { DocumentText } from "../../anchor/document/document-text.ts";
import type { Changes } from "../../server/changes.ts";
import type { FileChange } from "../../server/file-change.ts";
import { read } from "./api.ts";
import { app, isCurrent } from "./app.ts";
import { followDrafts } from "./drafts.ts";
import { oneAtATime } from "./one-at-a-time.ts";
import { review } from "./review.ts";
import { comparisonOf, contentKey, type Route } from "./route.ts";

/** Few enough that the page can build their elements between two frames. */
const FILES_A_REQUEST = 3;

/** The open files that are near the window. */
export const wantedFiles = new Set<string>();

async function readFiles(route: Route, paths: readonly string[]): Promise<FileChange[]> {
  const files = paths.length === 0 ? [] : await read<FileChange[]>("files", { ...comparisonOf(route), path: paths });
  for (const { path, source, blob } of files) await followDrafts(new DocumentText(path, source, blob));
  return files;
}

/** The contents that go with a new reading. Those in view are read at once, so that threads and text change together. */
export async function contentsFor(route: Route, { files }: Changes): Promise<Map<string, FileChange>> {
  const { contents } = review.state;
  const stale = files.filter(({ path, version }) => wantedFiles.has(path) && contents.get(path)?.version !== version);
  const paths = app.state.shown === contentKey(route) ? stale.map(({ path }) => path) : [];
  const fresh = await readFiles(route, paths);
  const all = new Map([...review.state.contents, ...fresh.map((file) => [file.path, file] as const)]);
  const versions = new Map(files.map(({ path, version }) => [path, version]));
  return new Map([...all].filter(([path, { version }]) => versions.get(path) === version));
}

/** Reads the wanted files, the nearest first. Calls `onStale` if the server has a newer version of one. */
export function fileLoader(onStale: () => void, onError: (error: Error) => void): () => Promise<void> {
  const load = async (): Promise<void> => {
    for (;;) {
      const { route, changes } = app.state;
      if (!changes || !isCurrent()) return;
      const here = changes.files.findIndex(({ path }) => path === review.state.current);
      const missing = changes.files
        .map((file, index) => ({ ...file, distance: index < here ? 2 * (here - index) : index - here }))
        .filter(({ path }) => wantedFiles.has(path) && !review.state.contents.has(path))
        .sort((a, b) => a.distance - b.distance)
        // The file that is being waited for comes alone.
        .filter((_, index, [nearest]) => index < (nearest?.distance === 0 ? 1 : FILES_A_REQUEST));
      if (missing.length === 0) return;
      const files = await readFiles(
        route,
        missing.map(({ path }) => path),
      );
      if (app.state.changes?.files !== changes.files) continue;
      if (!missing.every(({ version }) => files.some((file) => file.version === version))) return onStale();
      review.set({ contents: new Map([...review.state.contents, ...files.map((file) => [file.path, file] as const)]) });
    }
  };
  return oneAtATime(() => load().catch(onError));
}

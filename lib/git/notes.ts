import type { Git } from "./git.ts";
import { findCommit, listTree, readBlobs } from "./objects.ts";

/** Every note under a ref, or undefined if the clone has no such ref. */
export async function readNotes(git: Git, ref: string): Promise<Buffer[] | undefined> {
  const commit = await findCommit(git, ref);
  if (commit === undefined) return undefined;
  const notes = await listTree(git, commit);
  const blobs = await readBlobs(
    git,
    notes.map(({ blob }) => blob),
  );
  return blobs.filter((blob) => blob !== undefined);
}

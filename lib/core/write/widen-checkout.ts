import { join } from "node:path";
import { lostBlob } from "../../git/objects.ts";
import { listSkipped, mayBeSparse, patternsPath, readSparseMode, stopSkipping, withFolder } from "../../git/sparse.ts";
import { prepareToWrite, readTextIfPresent, replaceFile, statIfPresent } from "../../store/files.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { readSkipped } from "../read/sparse-snapshot.ts";
import type { Workspace } from "../workspace.ts";

/**
 * Brings `.comments/` into a sparse checkout. It does not run `git sparse-checkout add`, which also deletes the ignored
 * files of every folder that is left out.
 */
export async function widenCheckout(workspace: Workspace): Promise<void> {
  const { root, git, warn } = workspace;
  const mode = mayBeSparse(workspace) && (await readSparseMode(git));
  if (!mode) return;
  const skipped = listSkipped(workspace, COMMENTS_DIR);
  const absent = skipped.filter(({ path }) => !statIfPresent(join(root, path)));
  const contents = await readSkipped(
    workspace,
    absent.map(({ blob }) => blob),
  );
  const patterns = withFolder(readTextIfPresent(patternsPath(workspace)) ?? "", COMMENTS_DIR, mode === "cone");
  if (patterns !== undefined) {
    replaceFile(patternsPath(workspace), patterns);
    warn({ level: "hint", message: `Added ${COMMENTS_DIR}/ to your sparse checkout.` });
  }
  for (const [index, { path }] of absent.entries()) {
    const bytes = contents[index];
    if (!bytes) throw lostBlob(path);
    replaceFile(prepareToWrite(root, path), bytes, { durable: false });
  }
  await stopSkipping(
    git,
    skipped.map(({ path }) => path),
  );
}

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Git, gitFailure } from "./git.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

export interface MergedText {
  /** Where the sides conflict, the lines of both. */
  bytes: Buffer;
  isClean: boolean;
}

/** Git's three-way merge of one file. Undefined if a version is binary. */
export async function mergeText(
  git: Git,
  ours: Buffer,
  ancestor: Buffer,
  theirs: Buffer,
): Promise<MergedText | undefined> {
  const versions = [ours, ancestor, theirs];
  if (versions.some((bytes) => bytes.subarray(0, 8000).includes(0))) return undefined;
  return inTemporaryFolder(async (folder) => {
    const files = versions.map((bytes, index) => {
      writeFileSync(join(folder, `${index}`), bytes);
      return join(folder, `${index}`);
    });
    const args = ["merge-file", "--stdout", "--quiet", ...files];
    const result = await git.run(args);
    if (result.exitCode === 0) return { bytes: result.stdout, isClean: true };
    // Up to 127, the exit code counts the conflicts.
    if (result.exitCode < 0 || result.exitCode > 127) throw gitFailure(args, result);
    return { bytes: await git.bytes(args.toSpliced(1, 0, "--union")), isClean: false };
  });
}

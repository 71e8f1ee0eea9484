// Finds the histories that git would merge without a conflict, but with a harmful result. A sync stops before it tries.
import { changesOutside, findMergeBase, readCommits } from "../../git/commits.ts";
import { isPointerLine } from "../../git/lfs.ts";
import { labelOf } from "../../git/replay.ts";
import { type Comparison, mayOutliveReflog } from "../../git/rewrites.ts";
import { invalidInput, type MarginError } from "../../model/errors.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { Job } from "./commit-comments.ts";
import type { FiledLine } from "./line-sets.ts";
import { nameCommits } from "./rewritten.ts";

export async function objectionToJoining(
  job: Job,
  name: string,
  comparison: Comparison,
): Promise<MarginError | undefined> {
  const { head, theirs, incoming, rewritten } = comparison;
  if (incoming.length === 0 && !rewritten) return undefined;
  const base = await findMergeBase(job.workspace.git, head, theirs);
  if (base === head && !rewritten) return undefined;
  return (await objectionToTwins(job, name, comparison)) ?? objectionToEncrypted(job, name, comparison, base);
}

/** Finds a rewrite that the reflogs do not show, by a commit that each side has its own copy of. */
async function objectionToTwins(
  { workspace: { git, now }, result: { branch } }: Job,
  name: string,
  { head, theirs, remote, rewritten }: Comparison,
): Promise<MarginError | undefined> {
  if (rewritten) return undefined;
  const own = (await readCommits(git, [head, "--no-merges", "--not", theirs, "--remotes"])).filter((one) =>
    changesOutside(COMMENTS_DIR, one),
  );
  if (own.length === 0) return undefined;
  const labels = new Set((await readCommits(git, [theirs, `^${head}`])).map(labelOf));
  const twins = own.filter((one) => labels.has(labelOf(one)));
  if (twins[0] === undefined) return undefined;
  // Both sides may have cherry-picked one commit. A reflog that reaches back to shared history would have shown a
  // rewrite, unless the copies are old: git expires the entries of a rewrite first, and keeps the earlier ones.
  const oldest = remote.at(-1)?.commit;
  const isRecent = !twins.some((one) => mayOutliveReflog(one, now()));
  if (isRecent && oldest !== undefined && (await findMergeBase(git, oldest, head)) === oldest) return undefined;
  return invalidInput(
    `${branch} and ${name} each have their own copy of ${nameCommits(twins)}, so one of them was rewritten and nothing was changed`,
    `If ${name} is the newer, run \`git rebase --autostash --onto ${name} ${twins[0].id.slice(0, 12)}\`. ` +
      `If yours is, run \`margin merge ${name}\` and \`git push --force-with-lease\`. Then sync again.`,
  );
}

/** Merging the lines of two ciphertexts gives a file that no key opens. */
async function objectionToEncrypted(
  { sets }: Job,
  name: string,
  { head, theirs, rewritten }: Comparison,
  base: string | undefined,
): Promise<MarginError | undefined> {
  const differing = [...(await sets.only([head], [theirs])), ...(await sets.only([theirs], [head]))];
  let paths = encryptedAmong(differing);
  // An ordinary merge leaves alone what only one side has changed.
  if (paths.length > 0 && base !== undefined && !rewritten) {
    for (const tip of [head, theirs]) {
      const changed = new Set((await sets.only([tip], [base])).map(({ path }) => path));
      paths = paths.filter((path) => changed.has(path));
    }
  }
  if (paths[0] === undefined) return undefined;
  return invalidInput(
    `${paths[0]} is stored encrypted or unreadable, and cannot be joined with that of ${name}, so nothing was changed`,
    `Discard your changes to ${COMMENTS_DIR}/ and move to ${name} with git. \`margin recover\` then brings your comments back.`,
  );
}

/** The files in which nothing is an event, or a Git LFS pointer to some. */
function encryptedAmong(lines: readonly FiledLine[]): string[] {
  const files = new Map(lines.map(({ all, path }) => [all, path]));
  return [...files].flatMap(([all, path]) =>
    all.every(({ reading, key }) => reading.kind === "unreadable" && !isPointerLine(key)) ? [path] : [],
  );
}

// npx tsx bench/side.ts [COMMENTS]
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import {
  commentedRepository,
  commitAll,
  documentPath,
  git,
  MARGIN,
  margin,
  scratchFolder,
  USUAL,
} from "./support/repository.ts";
import { median, timeBareNode, timeNode } from "./support/timing.ts";

const ROUNDS = 21;
speed(Number(process.argv[2] ?? USUAL.comments));

/** A repository in the single layout, and a clone of the same documents that has the same comments on its side branch. */
function twins(comments: number): { single: string; side: string } {
  const single = commentedRepository({ ...USUAL, comments, documents: (comments * USUAL.documents) / USUAL.comments });
  const [remote, mover, side] = [scratchFolder(), scratchFolder(), scratchFolder()];
  git(remote, "clone", "--quiet", "--bare", single, ".");
  git(remote, "update-ref", "refs/heads/main", "main~");
  git(mover, "clone", "--quiet", remote, ".");
  margin(mover, ["init", "--layout", "side"]);
  margin(mover, ["merge", git(single, "rev-parse", "HEAD").trim()]);
  margin(mover, ["sync"]);
  git(remote, "gc", "--quiet", "--prune=now");
  git(side, "clone", "--quiet", `file://${remote}`, ".");
  margin(side, ["sync"]);
  return { single, side };
}

function speed(comments: number): void {
  const [usual, large] = [twins(comments), twins(10 * comments)];
  const add = (round: number): string[] => ["add", documentPath(round % 2), "--line", "1", "-m", "Why?"];
  const list = (): string[] => ["list", "--document", documentPath(2), "--json"];
  const time = (cwd: string, args: string[]): number => timeNode([MARGIN, ...args], cwd);
  const ratio = (measure: (round: number) => number): string => {
    // The first runs compile the command and fill its caches.
    const values = Array.from({ length: ROUNDS + 2 }, (_, round) => measure(round)).slice(2);
    return median(values).toFixed(2);
  };
  const against =
    (args: (round: number) => string[]) =>
    (round: number): number =>
      time(usual.side, args(round)) / time(usual.single, args(round));
  const syncOne = (cwd: string, round: number): number => {
    margin(cwd, add(round));
    return time(cwd, ["sync"]);
  };
  const rows: Record<string, { ratio: string; target?: number }> = {
    "add, times the single layout": { ratio: ratio(against(add)), target: 1.2 },
    "list one document, times the single layout": { ratio: ratio(against(list)), target: 1.2 },
    "the same, just after a sync": {
      ratio: ratio((round) => {
        syncOne(usual.side, round);
        return against(list)(round);
      }),
    },
    "sync one comment, times node -e 0": {
      ratio: ratio((round) => syncOne(usual.side, round) / timeBareNode()),
      target: 8,
    },
    "the same at ten times the size, times usual": {
      ratio: ratio((round) => syncOne(large.side, round) / syncOne(usual.side, round)),
      target: 2,
    },
  };
  for (const root of [usual.single, usual.side]) {
    git(root, "switch", "--quiet", "--create", "topic");
    appendFileSync(join(root, "new.md"), "New\n");
    commitAll(root);
  }
  rows["list one document on another branch, times the single layout"] = { ratio: ratio(against(list)), target: 1.2 };
  console.table(rows);
}

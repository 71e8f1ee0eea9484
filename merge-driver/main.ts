// What git runs to merge a log: `merge-driver BASE OURS THEIRS`, with the result left in OURS.
// After a failure git's command falls back to a union merge of the same files, so OURS is replaced whole or not at all.
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { mergeLines } from "../lib/model/merge-lines.ts";

function mergeFiles([base, ours, theirs, ...extra]: string[]): void {
  if (!base || !ours || !theirs || extra.length > 0) throw new Error("expected three files: BASE OURS THEIRS");
  const merged = mergeLines(readFileSync(base), readFileSync(ours), readFileSync(theirs));
  const draft = `${ours}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, merged, { flag: "wx" });
    renameSync(draft, ours);
  } finally {
    rmSync(draft, { force: true });
  }
}

try {
  mergeFiles(process.argv.slice(2));
} catch (error) {
  process.stderr.write(`margin merge driver: ${error instanceof Error ? error.message : String(error)}\n`);
  process.exitCode = 1;
}

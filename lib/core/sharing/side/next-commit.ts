import { listTree, readBlobs, sizesOfBlobs } from "../../../git/objects.ts";
import { fetchBlobs } from "../../../git/partial-clone.ts";
import { FORMAT_VERSION } from "../../../model/events.ts";
import { LIMITS } from "../../../model/limits.ts";
import { toUtf8 } from "../../../model/log-encoding.ts";
import { contentLines, joinLines } from "../../../store/log-lines.ts";
import { COMMENTS_DIR, isLogFile } from "../../../store/log-paths.ts";
import { freshPart } from "../../../store/parts.ts";
import { CONFIG_FILE } from "../../../store/setup-files.ts";
import { promisorsOf } from "../../read/settings.ts";
import type { Workspace } from "../../workspace.ts";
import { eventLines, type FiledLine } from "../line-sets.ts";
import { byLog, without } from "./lines.ts";
import { PURGED_FILE, readOwnPurges, scrubLine } from "./purged.ts";
import type { RemoteState } from "./remote-state.ts";

const SETUP_FILES = {
  [CONFIG_FILE]: JSON.stringify({ version: FORMAT_VERSION, layout: "side" }, undefined, 2),
  [`${COMMENTS_DIR}/README.md`]: [
    "Review comments on this repository's other branches, kept by git-margin: one append-only JSONL log a document.",
    "Read them with `margin list`, and share yours with `margin sync`.",
    "Please do not merge, rewrite or delete this branch.",
  ].join("\n"),
};

export interface NextCommit {
  /** The files to add or replace. None, if the remote has everything. */
  files: Map<string, Buffer>;
  added: FiledLine[];
  /** The commit must have no parent, because earlier commits hold purged text. */
  dropsHistory: boolean;
}

/** Plans the commit that adds `lines` to the remote's side branch, and blanks whatever has been purged. */
export async function planCommit(
  workspace: Workspace,
  state: RemoteState,
  lines: readonly FiledLine[],
): Promise<NextCommit> {
  const { git } = workspace;
  const tip = state.isForeign ? undefined : state.tip;
  const next: NextCommit = { files: new Map(), added: [], dropsHistory: false };
  if (tip === undefined)
    for (const [path, text] of Object.entries(SETUP_FILES)) next.files.set(path, Buffer.from(`${text}\n`));
  await planPurge(workspace, tip, state.purged, next);

  const logs = [...byLog(lines)];
  const names = logs.map(([log]) => (tip === undefined ? "" : `${tip}:${log}`));
  const sizes = await sizesOfBlobs(git, names);
  const isTooLarge = (name: string | undefined): boolean => (sizes.get(name ?? "") ?? 0) > LIMITS.logFile;
  const stored = await readBlobs(
    git,
    names.map((name) => (isTooLarge(name) ? "" : name)),
  );
  for (const [index, [log, own]] of logs.entries()) {
    const before = toUtf8(next.files.get(log) ?? stored[index] ?? Buffer.alloc(0));
    const fresh = without(own, eventLines(log, before));
    if (fresh.length === 0) continue;
    const bytes = joinLines(fresh.map(({ line }) => line));
    const gap = Buffer.from(before.length === 0 || before.at(-1) === 0x0a ? "" : "\n");
    // `cat-file --batch` cannot read a path with a line break, so such a log gets a new part and is never replaced.
    const fits = !isTooLarge(names[index]) && before.length + bytes.length < LIMITS.logFile && !/[\n\r]/.test(log);
    next.files.set(fits ? log : freshPart(log), fits ? Buffer.concat([before, gap, bytes]) : bytes);
    for (const one of fresh) next.added.push(one);
  }
  return next;
}

async function planPurge(
  workspace: Workspace,
  tip: string | undefined,
  { all, there }: RemoteState["purged"],
  next: NextCommit,
): Promise<void> {
  const { git } = workspace;
  const asked = readOwnPurges(workspace);
  if (all.size === there.size && asked.length === 0) return;
  next.files.set(PURGED_FILE, Buffer.from(`${[...all].sort().join("\n")}\n`));
  if (tip === undefined) return;
  const logs = (await listTree(git, tip, { folder: COMMENTS_DIR })).filter(({ path }) => isLogFile(path));
  const ids = logs.map(({ blob }) => blob);
  await fetchBlobs(git, await promisorsOf(workspace), ids);
  const blobs = await readBlobs(git, ids);
  for (const [index, { path }] of logs.entries()) {
    const lines = contentLines(blobs[index]);
    const blank = lines.map((line) => scrubLine(line, all));
    const isChanged = blank.some((line, place) => line !== lines[place]);
    if (isChanged) next.files.set(path, joinLines(blank));
    // An earlier purge may have been refused the force-push, and have left the text in the history.
    next.dropsHistory ||=
      isChanged || lines.some(({ reading }) => reading.kind === "event" && asked.includes(reading.event.id));
  }
}

import { findMergeBase, linesAdded } from "../../git/commits.ts";
import { refuseHalfDoneGit } from "../../git/in-progress.ts";
import { resolveCommit } from "../../git/objects.ts";
import { groupBy } from "../../model/collections.ts";
import { LIMITS } from "../../model/limits.ts";
import { contentLines, identityOf, type LogLine, newLines } from "../../store/log-lines.ts";
import { COMMENTS_DIR, logOfFile } from "../../store/log-paths.ts";
import { commitSnapshot } from "../read/commit-snapshot.ts";
import { readStoredFiles, type StoredFile } from "../read/snapshot.ts";
import { type Arrival, storeArrival } from "../sharing/bring-lines.ts";
import { keepIfDropped } from "../sharing/dropped.ts";
import { isUsableName } from "../sharing/line-sets.ts";
import { byLog } from "../sharing/side/lines.ts";
import { takeIn } from "../sharing/side/moving.ts";
import type { Draft } from "../write/draft.ts";
import { setUpForWriting } from "../write/setup.ts";
import { stepByStep, whileLocked } from "../write/write-lock.ts";
import type { Operation } from "./operation.ts";

export interface MergeInput {
  /** The branch or commit whose comments to bring. */
  revision: string;
  /** Also brings what this branch once had and has removed, as by a revert. */
  force?: boolean;
  dryRun?: boolean;
}

export interface MergeResult {
  /** The number of comments and other events that were brought. */
  events: number;
  /** The number that were left out, because this branch has removed them. */
  skipped: number;
  /** The logs that gained lines, from the root. */
  logs: string[];
  /** In the side layout they join the unsent comments, and the work tree stays as it is. */
  unsent?: true;
}

export const merge: Operation<MergeInput, MergeResult> = {
  name: "merge",
  summary: "Bring another branch's comments here, without its code",
  fields: {
    revision: { type: "string", required: true, aliases: ["ref"], describe: "The branch or commit to take them from" },
    force: { type: "boolean", describe: "Also bring comments that were reverted on this branch" },
    dryRun: { type: "boolean", describe: "Only show what would come" },
  },
  async run(draft, { revision, force, dryRun }): Promise<MergeResult> {
    const { workspace } = draft;
    const commit = await resolveCommit(workspace.git, revision);
    if (draft.isSide()) {
      const lines = await takeIn(workspace, await readUsableLogs(draft, commit), dryRun ?? false);
      return { events: lines.length, skipped: 0, logs: [...byLog(lines).keys()], unsent: true };
    }
    refuseHalfDoneGit(workspace);
    const offered = await findArrivals(draft, commit);
    const removed = force || offered.length === 0 ? new Set<string>() : await removedHere(draft, commit, offered);
    const isWelcome = ({ key }: LogLine): boolean => !removed.has(key);
    const arrivals = offered
      .map((file) => ({ ...file, wanted: file.wanted.filter(isWelcome), isWhole: file.all.every(isWelcome) }))
      .filter(({ wanted }) => wanted.length > 0);
    if (!dryRun && arrivals.length > 0) {
      await whileLocked(workspace, async () => {
        const layout = await setUpForWriting(workspace, await draft.settings(), commit);
        await stepByStep(workspace, "Merging", arrivals, (arrival) => storeArrival(workspace.root, layout, arrival));
      });
      await keepIfDropped(
        draft,
        arrivals.flatMap(({ wanted }) => wanted.map(identityOf)),
      );
    }
    const events = countEvents(arrivals);
    return { events, skipped: countEvents(offered) - events, logs: [...logsOf(arrivals)] };
  },
};

async function readUsableLogs({ workspace }: Draft, commit: string): Promise<StoredFile[]> {
  return readStoredFiles(await commitSnapshot(workspace, commit), (file) => {
    if (file.size <= LIMITS.logFile && isUsableName(file.path)) return true;
    workspace.warn({ level: "warning", message: `${file.path}: skipped, because no log can have that name or size` });
    return false;
  });
}

async function findArrivals(draft: Draft, commit: string): Promise<Arrival[]> {
  const files = await readUsableLogs(draft, commit);
  const offered = groupBy(files, ({ path }) => logOfFile(path));
  const stored = await readStoredFiles(draft.snapshot, ({ path }) => offered.has(logOfFile(path)));
  const ours = groupBy(stored, ({ path }) => logOfFile(path));
  return [...offered].flatMap(([log, own]) => {
    const theirs = own.map(({ path, bytes }) => ({ path, all: contentLines(bytes) }));
    const unknown = new Set(
      newLines(
        theirs.flatMap(({ all }) => all),
        ours.get(log)?.flatMap(({ bytes }) => contentLines(bytes)) ?? [],
      ),
    );
    return theirs
      .map(({ path, all }) => ({ path, all, wanted: all.filter((line) => unknown.has(line)), isWhole: true }))
      .filter(({ wanted }) => wanted.length > 0);
  });
}

/** The lines that HEAD's history had and HEAD does not. */
async function removedHere(draft: Draft, commit: string, arrivals: readonly Arrival[]): Promise<Set<string>> {
  const { git } = draft.workspace;
  const head = (await draft.head()).commit;
  if (head === undefined) return new Set();
  const logs = logsOf(arrivals);
  const linesAt = async (at: string | undefined): Promise<LogLine[]> => {
    if (at === undefined) return [];
    const files = await readStoredFiles(await commitSnapshot(draft.workspace, at), ({ path }) =>
      logs.has(logOfFile(path)),
    );
    return files.flatMap(({ bytes }) => contentLines(bytes));
  };
  const [shared, since, now] = await Promise.all([
    findMergeBase(git, head, commit).then(linesAt),
    linesAdded(git, [head, `^${commit}`], COMMENTS_DIR).then(contentLines),
    linesAt(head),
  ]);
  return new Set(newLines([...shared, ...since], now).map(({ key }) => key));
}

function logsOf(arrivals: readonly Arrival[]): Set<string> {
  return new Set(arrivals.map(({ path }) => logOfFile(path)));
}

function countEvents(arrivals: readonly Arrival[]): number {
  return arrivals.flatMap(({ wanted }) => wanted).filter(({ reading }) => reading.kind !== "unreadable").length;
}

import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { listCommits } from "../../../git/commits.ts";
import { type PushFailure, pushCommit } from "../../../git/remote.ts";
import type { Settings } from "../../../git/settings.ts";
import { readSideTips, SIDE_BRANCH, SYNCED_REF, trackingRef } from "../../../git/side-branch.ts";
import { clearStaleRefLocks, commitSideFiles, OUTGOING_REF } from "../../../git/side-commits.ts";
import { invalidInput, MarginError, toMarginError } from "../../../model/errors.ts";
import { withWriteLock } from "../../../store/lock.ts";
import type { LogLine } from "../../../store/log-lines.ts";
import { dropAllHalfLines, replaceLines } from "../../../store/rewrite.ts";
import { sideStore } from "../../../store/side-store.ts";
import type { Workspace } from "../../workspace.ts";
import { completeInterrupted } from "../../write/write.ts";
import { stepByStep, whileLocked } from "../../write/write-lock.ts";
import { eventsOf, type FiledLine, isWhole } from "../line-sets.ts";
import { countRemarks } from "../remark-counts.ts";
import { toPlacedRemarks, toRemarks } from "../remarks.ts";
import { DEFAULT_SYNC_MESSAGE, emptyResult, type SyncInput, type SyncResult } from "../sync-types.ts";
import { findHeldUnsent } from "./hold.ts";
import { readUnsent, without } from "./lines.ts";
import { enterSideLayout } from "./moving.ts";
import { type NextCommit, planCommit } from "./next-commit.ts";
import { PURGED_FILE, readOwnPurges, scrubbed, scrubClone, scrubLine } from "./purged.ts";
import { findDamage, type RemoteState, readRemoteState } from "./remote-state.ts";

/** A push is only tried again when another got through, so this is also how many clones can sync at once. */
const MAX_PUSHES = 50;
/** How often a push may fail while the branch stays put. The server may have been busy with a push that then failed. */
const MAX_IDLE_FAILURES = 3;
const PAUSE_MS = 100;
/** Set for the hooks of a push. Without it, a hook that ran `margin sync` would wait for the sync that started it. */
const SYNCING = "MARGIN_SYNCING";

/** Fetches the side branch, adds what is unsent, and pushes it. It touches no work tree, index or other branch. */
export async function syncSide(workspace: Workspace, settings: Settings, input: SyncInput): Promise<SyncResult> {
  const store = sideStore(workspace);
  if (input.forceWithLease || input.setUpstream) {
    const flag = input.setUpstream ? "--set-upstream" : "--force-with-lease";
    throw invalidInput(
      `${flag} does not apply in the side layout, where sync never pushes your branch`,
      "Use `git push`, and then `margin sync`.",
    );
  }
  if (workspace.env[SYNCING] === store) return emptyResult(SIDE_BRANCH, SIDE_BRANCH);
  if (input.dryRun) return exchange(workspace, settings, input);
  await whileLocked(workspace, async () => {
    await enterSideLayout(workspace);
    await completeInterrupted(workspace, "side");
    dropAllHalfLines(store);
  });
  // A lock of its own, so that no write waits for the network.
  return withWriteLock(join(store, "sync"), () => {
    clearStaleRefLocks(workspace);
    return exchange(workspace, settings, input);
  });
}

async function exchange(workspace: Workspace, settings: Settings, input: SyncInput): Promise<SyncResult> {
  const unsent = readUnsent(workspace);
  const message = input.message ?? (settings.get("margin.syncmessage") || DEFAULT_SYNC_MESSAGE);
  let held: FiledLine[] | undefined;
  let failed: { tip: string | undefined; failure: PushFailure; idle: number } | undefined;
  for (let attempt = 1; ; attempt++) {
    const state = await readRemoteState(workspace, settings).catch((error) => Promise.reject(notSent(error, unsent)));
    const { tip, synced, purged } = state;
    const idle = failed && failed.tip === tip ? failed.idle + 1 : 0;
    if (failed && (idle >= MAX_IDLE_FAILURES || attempt > MAX_PUSHES || (idle > 0 && failed.failure.isDenied)))
      throw notSent(explained(failed.failure), unsent);
    const damage = findDamage(state, unsent);
    if (damage) throw damage;

    held ??= input.all ? [] : await findHeldUnsent(workspace, settings, state.remotes, unsent);
    const own = scrubbed(without(unsent, held), purged.all);
    const next = await planCommit(workspace, state, [...own, ...state.elsewhere]);
    const received = eventsOf(without([...state.gained, ...state.elsewhere], own));
    const sent = eventsOf(without(next.added, state.elsewhere));
    const pulled = tip && tip !== synced ? await listCommits(workspace.git, synced ? [tip, `^${synced}`] : [tip]) : [];
    const result = {
      ...emptyResult(SIDE_BRANCH, state.remote ? `${state.remote}/${SIDE_BRANCH}` : SIDE_BRANCH),
      pulled: pulled.length,
      sent: toRemarks(sent),
      held: toRemarks(eventsOf(held)),
    };
    if (input.dryRun) return { ...result, received: toRemarks(received) };

    const { commit = tip, failure } = next.files.size > 0 ? await push(workspace, settings, state, next, message) : {};
    if (failure) {
      failed = { tip, failure, idle };
      await sleep(Math.random() * PAUSE_MS * Math.min(attempt, 5));
      continue;
    }
    if (commit !== undefined) await settle(workspace, state, commit, unsent, own);
    const pushed = commit === tip ? 0 : 1;
    return { ...result, committed: sent.length, pushed, received: await toPlacedRemarks(workspace, received) };
  }
}

async function push(
  workspace: Workspace,
  settings: Settings,
  state: RemoteState,
  next: NextCommit,
  message: string,
): Promise<{ commit?: string; failure?: PushFailure | undefined }> {
  const { git, warn } = workspace;
  const { remote, tip: from, isForeign: isEmptied } = state;
  const isRoot = next.dropsHistory;
  const commit = await commitSideFiles(git, settings, { from, isRoot, isEmptied, files: next.files, message });
  const branch = { remote, ref: `refs/heads/${SIDE_BRANCH}` };
  const failure = await pushCommit(git, commit, branch, isRoot ? from : undefined, { [SYNCING]: sideStore(workspace) });
  if (!isRoot || !failure?.isDenied) return { commit, failure };
  // A branch that is protected from force-pushes must still take comments.
  const plain = await push(workspace, settings, state, { ...next, dropsHistory: false }, message);
  const left = `${remote} refused a force-push, so the purged text is still in the history of ${SIDE_BRANCH}`;
  if (!plain.failure)
    warn({ level: "warning", message: `${left}. Allow one, and run \`margin delete --purge\` again` });
  return plain;
}

/** Records that the remote is at `commit`, and only then removes the sent lines from the unsent logs. */
async function settle(
  workspace: Workspace,
  state: RemoteState,
  commit: string,
  unsent: readonly FiledLine[],
  sent: readonly FiledLine[],
): Promise<void> {
  const { git } = workspace;
  const { remote, tip, synced, purged } = state;
  const store = sideStore(workspace);
  if (commit !== synced) {
    // The push has moved the remote's ref already, unless the clone is of a single branch.
    const isBehind = commit !== tip && readSideTips(workspace).fetched.get(remote) === tip;
    const steps = [`update ${SYNCED_REF} ${commit} ${synced ?? ""}`, `delete ${OUTGOING_REF}`];
    if (isBehind) steps.push(`update ${trackingRef(remote)} ${commit}`);
    await git.text(["update-ref", "-m", "margin sync", "--stdin"], { input: `${steps.join("\n")}\n` });
  }
  const asked = readOwnPurges(workspace);
  const hasNewPurges = asked.length > 0 || purged.all.size > purged.here.size;
  if (hasNewPurges)
    await git.run([
      "reflog",
      "expire",
      "--expire=now",
      ...state.remotes.filter((name) => readSideTips(workspace).fetched.has(name)).map(trackingRef),
    ]);
  if (!hasNewPurges && sent.length === 0) return;
  const keys = new Set(sent.map(({ line }) => line.key));
  const isSent = (line: LogLine): boolean => keys.has(scrubLine(line, purged.all).key);
  await whileLocked(workspace, async () => {
    const paths = new Set(unsent.filter(({ line }) => isSent(line)).map(({ path }) => path));
    await stepByStep(workspace, undefined, [...paths], (path) => {
      replaceLines(store, path, (lines) => lines.filter((line) => isWhole(line) && !isSent(line)));
    });
    if (hasNewPurges) scrubClone(workspace, purged.all);
    if (readOwnPurges(workspace).every((id) => purged.all.has(id))) rmSync(join(store, PURGED_FILE), { force: true });
  });
}

function explained({ error, isDenied }: PushFailure): MarginError {
  const fork = "If you may not push there, add a fork as a remote and run `git config remote.pushDefault FORK`.";
  const hint = `Your comments are safe here. ${isDenied ? fork : "Sync again when `git push` works."}`;
  return new MarginError("failure", error.message, { hint });
}

function notSent(cause: unknown, unsent: readonly FiledLine[]): MarginError {
  const error = toMarginError(cause);
  if (unsent.length === 0 || error.kind !== "failure") return error;
  const message = `could not send ${countRemarks(toRemarks(eventsOf(unsent)))}: ${error.message}`;
  return new MarginError("failure", message, { hint: error.hint, cause });
}

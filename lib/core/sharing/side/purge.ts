import { readSideTips } from "../../../git/side-branch.ts";
import { invalidInput, MarginError, toMarginError } from "../../../model/errors.ts";
import type { MemoryEvent } from "../../../model/events.ts";
import { foldMemories, foldThread } from "../../../model/fold.ts";
import { checkIdPrefix } from "../../../model/rules.ts";
import type { Thread } from "../../../model/thread.ts";
import { linesOfLog } from "../../../store/log-lines.ts";
import { MEMORIES_LOG } from "../../../store/log-paths.ts";
import type { Found } from "../../read/view.ts";
import type { Draft } from "../../write/draft.ts";
import { whileLocked } from "../../write/write-lock.ts";
import { addOwnPurge, scrubClone, scrubLine } from "./purged.ts";
import { syncSide } from "./sync.ts";

function requireSide(draft: Draft): void {
  if (!draft.isSide()) {
    const hint =
      "Here the text is in your branch's history, which margin never rewrites. If it held a secret, change the secret.";
    throw invalidInput("--purge needs the side layout", hint, { field: "purge" });
  }
}

/** Every memory, the removed ones too. */
export async function memoriesToPurge(draft: Draft): Promise<MemoryEvent[]> {
  requireSide(draft);
  const events = (await draft.logs.read([MEMORIES_LOG])).flatMap((log) => log.events);
  return foldMemories(events.filter(({ type }) => type !== "delete"));
}

/** Like `find`, where the message may have been deleted. `undeleted` is its thread without the deletions. */
export async function findToPurge(draft: Draft, idOrPrefix: string): Promise<Found & { undeleted?: Thread }> {
  requireSide(draft);
  const prefix = checkIdPrefix(idOrPrefix);
  const [only, rival] = (await draft.threadsWithId(prefix)).flatMap((thread) => {
    const undeleted = foldThread(
      thread.log,
      thread.id,
      thread.events.filter(({ type }) => type !== "delete"),
    );
    return [undeleted.root ?? [], undeleted.replies]
      .flat()
      .filter(({ event }) => event.id.startsWith(prefix))
      .map((message) => ({ id: message.event.id, thread, message, undeleted }));
  });
  if (rival) throw invalidInput(`id '${idOrPrefix}' matches several comments`, "Type more of it.", { field: "id" });
  return only ?? draft.find(idOrPrefix);
}

/** Takes a message's words out of this clone, and then out of the remote's side branch. */
export async function purge(draft: Draft, id: string, log: string): Promise<void> {
  const { workspace } = draft;
  const ids = new Set([id]);
  await whileLocked(workspace, async () => {
    addOwnPurge(workspace, id);
    scrubClone(workspace, ids);
  });
  if (linesOfLog(workspace.root, log).some((line) => scrubLine(line, ids) !== line)) {
    const message = `${log} in the work tree has the text too, and margin never rewrites your branches`;
    workspace.warn({ level: "warning", path: log, message });
  }
  // A clone that has never shared its comments must not start to because of a purge.
  const { synced, fetched } = readSideTips(workspace);
  if (synced === undefined && fetched.size === 0) return;
  await syncSide(workspace, await draft.settings(), {}).catch((cause) => {
    const message = `deleted, but the side branch may still have the text: ${toMarginError(cause).message}`;
    throw new MarginError("failure", message, {
      hint: "The next `margin sync` that succeeds completes the purge.",
      cause,
    });
  });
}

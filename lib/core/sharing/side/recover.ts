import { SYNCED_REF, trackingRef } from "../../../git/side-branch.ts";
import { textOfLine } from "../../../store/log-lines.ts";
import { logOfFile } from "../../../store/log-paths.ts";
import type { Draft } from "../../write/draft.ts";
import { whileLocked } from "../../write/write-lock.ts";
import { idOf } from "../line-sets.ts";
import type { Lost } from "../lost.ts";
import { publicPart, readUnsent, without } from "./lines.ts";
import { addUnsent } from "./moving.ts";
import { hasRemote, readLatestState } from "./remote-state.ts";

/** What a rewrite or deletion of the side branch has taken. */
export interface SideLoss {
  lost: Lost[];
  /** Queues those events for the next sync, or forgets them. Once all are decided, the remote's new tip is accepted. */
  settle(ids: ReadonlySet<string>, isForgotten: boolean): Promise<void>;
}

export async function findSideLoss(draft: Draft): Promise<SideLoss | undefined> {
  const { workspace } = draft;
  const settings = await draft.settings();
  if (!draft.isSide() || !hasRemote(settings)) return undefined;
  const state = await readLatestState(workspace, settings);
  const { remote, tip, synced, isDeleted, isForeign } = state;
  const dropped = without(state.dropped, readUnsent(workspace));
  const lost = dropped.flatMap(({ path, line: stored }): Lost[] => {
    const [{ reading }, line] = [stored, textOfLine(stored)];
    const entry = { log: logOfFile(path), lines: [line] };
    return reading.kind === "event" ? [{ entry, line, event: reading.event, isPresent: true }] : [];
  });
  return {
    lost,
    async settle(ids, isForgotten): Promise<void> {
      if (!isDeleted && !isForeign && dropped.length === 0) return;
      // The user was not shown the events of a newer margin, so those are always sent again.
      const wanted = isForgotten
        ? []
        : dropped.filter((one) => one.line.reading.kind !== "event" || ids.has(idOf(one)));
      await whileLocked(workspace, () => addUnsent(workspace, wanted, publicPart));
      if (lost.some(({ event }) => !ids.has(event.id))) return;
      const steps =
        tip === undefined
          ? [`delete ${SYNCED_REF}`, `delete ${trackingRef(remote)}`]
          : [`update ${SYNCED_REF} ${tip} ${synced ?? ""}`];
      await workspace.git.text(["update-ref", "--stdin"], { input: `${steps.join("\n")}\n` });
    },
  };
}

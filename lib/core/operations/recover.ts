import { refuseHalfDoneGit } from "../../git/in-progress.ts";
import { groupBy } from "../../model/collections.ts";
import { invalidInput } from "../../model/errors.ts";
import { type Author, copyAuthor, threadIdOf } from "../../model/events.ts";
import { checkIdPrefix } from "../../model/rules.ts";
import { documentOfLog, MEMORIES_LOG } from "../../store/log-paths.ts";
import { toList } from "../fields.ts";
import { type Journaled, writtenElsewhere } from "../sharing/held.ts";
import { findLost, findUnapplied, type Lost } from "../sharing/lost.ts";
import { findSideLoss } from "../sharing/side/recover.ts";
import { decideAbout, readMemory } from "../sharing/sync-memory.ts";
import type { Draft } from "../write/draft.ts";
import type { Operation } from "./operation.ts";

export interface RecoverInput {
  /** Only these threads or events. By default, all that is lost. */
  id?: string | readonly string[];
  /** Brings nothing back, and stops reporting and offering it. */
  forget?: boolean;
  /** Also brings back here what was lost on other branches. */
  all?: boolean;
  dryRun?: boolean;
}

export interface RecoveredEvent {
  id: string;
  /** As in the log: `comment`, `reply`, `status`… */
  type: string;
  threadId: string;
  /** Absent for a memory. */
  documentId?: string;
  author: Author;
  body?: string;
  createdAt: string;
}

export interface RecoverResult {
  /** Oldest first. */
  events: RecoveredEvent[];
  /** The other branches on which something was written and then lost. */
  otherBranches: string[];
  /** Suggestions that stay open: their resolve is not brought back, because their file lacks the edit. */
  unapplied?: { threadId: string; documentId: string }[];
}

export const recover: Operation<RecoverInput, RecoverResult> = {
  name: "recover",
  summary: "Bring back comments that a reset, a clean or a force-push wiped",
  fields: {
    id: { type: "strings", aliases: ["ids"], describe: "Only this thread, comment or reply" },
    all: { type: "boolean", describe: "Also restore, on this branch, comments that were lost on other branches" },
    forget: { type: "boolean", describe: "Do not bring them back, and stop warning about them" },
    dryRun: { type: "boolean", describe: "Only show what would come back" },
  },
  async run(draft, { id, all, forget, dryRun }): Promise<RecoverResult> {
    const { workspace } = draft;
    if (!dryRun && !draft.isSide()) refuseHalfDoneGit(workspace);
    const side = await findSideLoss(draft);
    const found = new Map([...(await findLost(draft)), ...(side?.lost ?? [])].map((one) => [one.line, one]));
    const lost = choose(draft, [...found.values()], toList(id));
    // In the side layout, a comment comes back on its own branch wherever it is recovered.
    const elsewhere = all || draft.isSide() ? [] : await writtenElsewhere(workspace, await draft.head(), lost);
    const others = new Set(elsewhere.filter(({ entry }) => entry.branch !== undefined));
    const here = lost.filter((one) => !others.has(one));
    const unapplied = forget || draft.isSide() ? new Map<Lost, string>() : await findUnapplied(draft, here);
    const wanted = here.filter((one) => !unapplied.has(one));
    if (!dryRun) {
      if (!forget) await bringBack(draft, wanted);
      const decided = wanted.filter(({ isDropped }) => forget || isDropped).map(({ event }) => event.id);
      decideAbout(workspace, decided, forget ? "forgotten" : "kept");
      await side?.settle(new Set(wanted.map(({ event }) => event.id)), forget ?? false);
    }
    const open = Array.from(unapplied, ([{ event }, documentId]) => ({ threadId: threadIdOf(event), documentId }));
    return {
      events: wanted.map(present),
      otherBranches: [...new Set(elsewhere.flatMap(({ entry }) => entry.branch ?? []))],
      ...(open.length > 0 && { unapplied: open }),
    };
  },
};

/** What was dropped with `--forget` comes back only if its id is given. */
function choose({ workspace }: Draft, lost: readonly Lost[], ids: readonly string[]): Lost[] {
  const forgotten = new Set(readMemory(workspace).forgotten);
  if (ids.length === 0) return lost.filter(({ event }) => !forgotten.has(event.id));
  const isNamed = ({ event }: Lost, id: string): boolean =>
    [event.id, threadIdOf(event)].some((own) => own.startsWith(checkIdPrefix(id)));
  const unknown = ids.find((id) => !lost.some((one) => isNamed(one, id)));
  if (unknown === undefined) return lost.filter((one) => ids.some((id) => isNamed(one, id)));
  throw invalidInput(`no lost comment has the id '${unknown}'`, "`margin recover --dry-run` shows the ids.");
}

async function bringBack(draft: Draft, wanted: readonly Lost[]): Promise<void> {
  const absent = wanted.filter(({ isPresent }) => !isPresent);
  if (absent.length === 0) return;
  const [{ write }, head] = await Promise.all([import("../write/write.ts"), draft.head()]);
  const groups = groupBy(absent, ({ entry }) => JSON.stringify([entry.log, entry.edits]));
  const entries = [...groups.values()].flatMap((group) =>
    group.slice(0, 1).map(({ entry }) => ({ ...entry, ...head, lines: group.map(({ line }) => line) })),
  );
  await write(draft.workspace, await draft.settings(), entries);
}

function present({ entry, event }: Journaled): RecoveredEvent {
  const { id, type, by, at } = event;
  const named = event.type === "comment" || event.type === "reanchor" ? event.document : documentOfLog(entry.log);
  return {
    id,
    type,
    threadId: threadIdOf(event),
    ...(entry.log !== MEMORIES_LOG && { documentId: named }),
    author: copyAuthor(by),
    ...("body" in event && typeof event.body === "string" && { body: event.body }),
    createdAt: at,
  };
}

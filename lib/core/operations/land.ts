import { refuseHalfDoneGit } from "../../git/in-progress.ts";
import { invalidInput } from "../../model/errors.ts";
import { isRoundEvent } from "../../model/events.ts";
import { nameOfRevision } from "../read/branch-names.ts";
import { isBeside } from "../read/log.ts";
import { storeArrival } from "../sharing/bring-lines.ts";
import { eventsOf, type FiledLine } from "../sharing/line-sets.ts";
import { byLog, threadOfLine } from "../sharing/side/lines.ts";
import { notLanded, readSideLines } from "../sharing/side/moving.ts";
import type { Draft } from "../write/draft.ts";
import { setUpForWriting } from "../write/setup.ts";
import { stepByStep, whileLocked } from "../write/write-lock.ts";
import type { Operation } from "./operation.ts";

export interface LandInput {
  /** By default, the one that is checked out. It need not exist any more. */
  branch?: string;
  /** The conversation of every branch, and the memories. */
  all?: boolean;
  dryRun?: boolean;
}

export interface LandResult {
  /** The number of comments and other events that were copied. */
  events: number;
  /** The logs that gained lines, from the root. */
  logs: string[];
}

export const land: Operation<LandInput, LandResult> = {
  name: "land",
  summary: "Copy a branch's comments from the side layout into .comments/",
  fields: {
    branch: { type: "string", describe: "The branch whose comments to copy [default: the one that is checked out]" },
    all: { type: "boolean", describe: "Copy the comments of every branch, and the memories" },
    dryRun: { type: "boolean", describe: "Only show what would be copied" },
  },
  async run(draft, { branch, all, dryRun }): Promise<LandResult> {
    const { workspace } = draft;
    if (all && branch !== undefined) throw invalidInput("give either a branch or --all");
    if (!draft.isSide())
      throw invalidInput(
        "this clone is not in the side layout",
        "If your team uses it, run `margin sync` first. Otherwise `margin merge` brings another branch's comments here.",
      );
    if (!dryRun) refuseHalfDoneGit(workspace);
    const lines = readSideLines(workspace);
    const missing = notLanded(workspace, all ? lines : await conversationOf(draft, lines, branch));
    const logs = byLog(missing);
    const store = async (): Promise<void> => {
      const layout = await setUpForWriting(workspace, await draft.settings());
      await stepByStep(workspace, "Landing", [...logs], ([path, own]) => {
        // A sparse checkout has its own logs only now.
        const wanted = notLanded(workspace, own).map(({ line }) => line);
        if (wanted.length > 0)
          storeArrival(workspace.root, layout, { path, all: own[0]?.all ?? [], wanted, isWhole: false });
      });
    };
    if (!dryRun && missing.length > 0) await whileLocked(workspace, store, { changesWorkTree: true });
    return { events: missing.length, logs: [...logs.keys()] };
  },
};

/** The whole of each thread that anyone wrote in on that branch or that has landed before, and the branch's verdicts. */
async function conversationOf(
  draft: Draft,
  lines: readonly FiledLine[],
  given: string | undefined,
): Promise<FiledLine[]> {
  const name =
    given === undefined ? (await draft.head()).branch : ((await nameOfRevision(draft.workspace, given)) ?? given);
  if (name === undefined) throw invalidInput("HEAD is not on a branch", "Name one, or use --all.");
  const threads = (await draft.threads()).filter(
    (thread) => !isBeside(thread) || thread.events.some((event) => "branch" in event && event.branch === name),
  );
  const rounds = eventsOf(lines).flatMap(({ event }) => (isRoundEvent(event) && event.branch === name ? [event] : []));
  const ids = new Set([...threads, ...rounds].map(({ id }) => id));
  return lines.filter((line) => ids.has(threadOfLine(line)));
}

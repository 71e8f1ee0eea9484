import { invalidInput } from "../../model/errors.ts";
import { syncBranch } from "../sharing/branch-sync.ts";
import { findSideBranch } from "../sharing/side/moving.ts";
import { syncSide } from "../sharing/side/sync.ts";
import type { SyncInput, SyncResult } from "../sharing/sync-types.ts";
import type { Operation } from "./operation.ts";

export type { SyncInput, SyncResult };

export const sync: Operation<SyncInput, SyncResult> = {
  name: "sync",
  summary: "Share your comments, and get everyone else's",
  fields: {
    message: {
      type: "string",
      aliases: ["m"],
      describe: "The message of every commit that it makes [default: Update comments]",
    },
    all: {
      type: "boolean",
      describe:
        "Push the branch's other commits too; in the side layout, also send comments on code that is not pushed",
    },
    setUpstream: {
      type: "boolean",
      aliases: ["u"],
      describe: "Push the branch under its own name, and make that its upstream",
    },
    forceWithLease: { type: "boolean", describe: "After a rebase or amend, replace the remote branch" },
    dryRun: { type: "boolean", describe: "Fetch, and only show what would happen" },
  },
  async run(draft, input): Promise<SyncResult> {
    if (input.message?.trim() === "")
      throw invalidInput("the message is empty", "Give -m a commit message, or leave it out.");
    const [{ workspace }, settings] = [draft, await draft.settings()];
    const isSide = draft.isSide() || (await findSideBranch(workspace, settings));
    return isSide ? syncSide(workspace, settings, input) : syncBranch(draft, input);
  },
};

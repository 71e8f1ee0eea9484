import { keepSyncing } from "../../core/operations/keep-syncing.ts";
import { type SyncInput, type SyncResult, sync } from "../../core/operations/sync.ts";
import { toSafeJson } from "../../model/json.ts";
import { type Command, commandFor } from "../command.ts";
import { abortOnStop } from "../stop-signals.ts";
import { count } from "../text/phrases.ts";
import { exchangeLines } from "../text/remarks.ts";
import { printableLine } from "../text/style.ts";

const once = commandFor(sync, {
  details:
    "In the side layout it fetches and pushes the branch margin-comments, and nothing else. " +
    "Otherwise it commits .comments/ alone, pulls as your git settings say, and tries again if someone pushes first. " +
    "Staged and unstaged work stays as it is, and a failure leaves no merge or rebase half done. " +
    "It never merges the old history of a rebased or force-pushed branch back in.",
  examples: [
    ["margin sync", "Share your comments, and get everyone else's"],
    ["margin sync --set-upstream --all", "The first push of a branch, its code included"],
    ["margin sync --every 30", "In the side layout, sync every 30 seconds"],
    ["margin sync --force-with-lease", "After a rebase or an amend, without losing a reviewer's comments"],
  ],
  text(result, session, { dryRun, all }): string {
    const { branch, rewritten, held, pushed } = result;
    const upstream = printableLine(result.upstream);
    const rewrite = {
      local: `${dryRun ? "Would replace" : "Replaced"} ${upstream} with your rewritten history.`,
      remote: `${upstream} was rewritten, and ${printableLine(branch)} ${dryRun ? "would follow" : "has followed"} it.`,
    };
    const state = held.length > 0 ? "All other comments are" : "Comments are";
    const lines = [...(rewritten ? [rewrite[rewritten]] : []), ...exchangeLines(result, session, dryRun)];
    if (all && pushed > 0 && !dryRun) lines.push(`Pushed ${count(pushed, "commit")}.`);
    if (dryRun && lines.length > 0) return lines.join("\n");
    if (dryRun) return `No comments to send or receive with ${upstream}.`;
    return [...lines, `${state} in step with ${upstream}.`].join("\n");
  },
});

const command: Command<SyncInput & { every?: number }> = {
  ...once,
  fields: {
    ...once.fields,
    every: { type: "number", describe: "In the side layout: keep syncing, with this many seconds between syncs" },
  },
  async run(session, { every, ...input }): Promise<number> {
    if (every === undefined) return once.run(session, input);
    const ending = new AbortController();
    void abortOnStop(ending);
    const report = async (result: SyncResult): Promise<void> => {
      const lines = exchangeLines(result, session, input.dryRun);
      if (lines.length > 0) await session.print(session.format === "json" ? toSafeJson(result) : lines.join("\n"));
    };
    try {
      await keepSyncing(await session.workspace(), every, ending.signal, report, input);
    } finally {
      ending.abort();
    }
    return 0;
  },
};

export default command;

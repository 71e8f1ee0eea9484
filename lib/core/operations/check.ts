import { setImmediate as letTimersRun } from "node:timers/promises";
import { resolveBase } from "../../git/base.ts";
import { moveLines } from "../../store/rewrite.ts";
import { type Finding, GATES, type Gate } from "../checks/finding.ts";
import { findClashes, findLosses, findUnread, findUntidy, type ScannedFile, scan } from "../checks/lines.ts";
import { findSetupFaults } from "../checks/setup.ts";
import { findCycles, findGatedThreads } from "../checks/threads.ts";
import { toList } from "../fields.ts";
import { readStoredFiles } from "../read/snapshot.ts";
import { View } from "../read/view.ts";
import type { Workspace } from "../workspace.ts";
import type { Operation } from "./operation.ts";

export interface CheckInput {
  /** Also looks for events that were removed or altered since this branch left that revision. */
  base?: string;
  /** Makes an error of every open thread, of open requests, or of open threads that have lost their passage. */
  failOn?: Gate | readonly Gate[];
  /** First clears conflict markers and repeated lines. */
  fix?: boolean;
}

export interface CheckResult {
  /** Whether no finding is an error. */
  ok: boolean;
  findings: Finding[];
  /** The files that `fix` rewrote, from the root. */
  fixed: string[];
}

export const check: Operation<CheckInput, CheckResult> = {
  name: "check",
  summary: "Look for damaged logs and a broken set-up, or gate a merge",
  fields: {
    base: { type: "string", describe: "Also fail if events were removed or altered since this revision" },
    failOn: { type: "strings", choices: GATES, describe: "Also fail on open threads of this sort; repeat for several" },
    fix: { type: "boolean", describe: "Clear conflict markers and repeated lines" },
  },
  async run(draft, input): Promise<CheckResult> {
    // What a reader would warn of comes out as findings.
    const workspace = { ...draft.workspace, warn: () => {} };
    const base = input.base === undefined ? undefined : await resolveBase(workspace, input.base);
    const fixed = input.fix ? await tidy(workspace) : [];
    const view = new View(workspace);
    const files = await scanAll(view);
    const findings = [
      ...(await findSetupFaults(draft)),
      ...files.flatMap((file) => [...findUnread(file), ...findUntidy(file)]),
      ...findClashes(files),
      ...(base ? findLosses(await scanAll(await view.at(base.commit)), files, base.name) : []),
      ...(await findCycles(view)),
      ...(await findGatedThreads(view, toList(input.failOn))),
    ];
    return { ok: findings.every(({ level }) => level !== "error"), findings, fixed };
  },
};

async function scanAll({ snapshot }: View): Promise<ScannedFile[]> {
  return (await readStoredFiles(snapshot)).map(scan);
}

async function tidy(workspace: Workspace): Promise<string[]> {
  const untidy = (await scanAll(new View(workspace)))
    .filter((file) => findUntidy(file).length > 0)
    .map(({ path }) => path);
  if (untidy.length === 0) return [];
  const { whileLocked } = await import("../write/write-lock.ts");
  await whileLocked(workspace, async () => {
    for (const [index, path] of untidy.entries()) {
      moveLines(workspace.root, [path], path);
      workspace.progress("Fixing", index + 1, untidy.length);
      await letTimersRun();
    }
  });
  return untidy;
}

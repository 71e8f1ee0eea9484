import { resolveBase } from "../../git/base.ts";
import { invalidInput } from "../../model/errors.ts";
import type { LogFile } from "../../store/log-files.ts";
import { isHalfLine } from "../../store/log-lines.ts";
import { dropAllHalfLines, moveLines } from "../../store/rewrite.ts";
import { sideStore } from "../../store/side-store.ts";
import { findMissingApprovals } from "../checks/approvals.ts";
import { type Finding, GATES, type Gate } from "../checks/finding.ts";
import {
  findClashes,
  findHalfLine,
  findLosses,
  findUnread,
  findUntidy,
  type ScannedFile,
  scan,
} from "../checks/lines.ts";
import { findSetupFaults } from "../checks/setup.ts";
import { findSideFaults } from "../checks/side.ts";
import { survey } from "../checks/survey.ts";
import { findCycles, findGatedThreads } from "../checks/threads.ts";
import { toList } from "../fields.ts";
import { isSideFile, isSideLayout, placeOf } from "../read/side.ts";
import { readStoredFiles } from "../read/snapshot.ts";
import { View } from "../read/view.ts";
import { threadsOfBranch } from "../review/conversation.ts";
import { SIGNERS_FIELD } from "../review/signature.ts";
import { resolveSubject } from "../review/subject.ts";
import { describeDropped, findDropped, RECOVER_HINT } from "../sharing/dropped.ts";
import type { Workspace } from "../workspace.ts";
import type { Operation } from "./operation.ts";

export interface CheckInput {
  /** Also looks for events that were removed or altered since this branch left that revision. */
  base?: string;
  /** Makes an error of every open thread, of open requests, or of open threads that have lost their passage. */
  failOn?: Gate | readonly Gate[];
  /** With `branch`, `failOn` counts only the threads that the branch opened or reopened, or whose lines it touches. */
  scope?: "all" | "branch";
  /** Fails without so many fresh approvals by people who wrote none of the code, and on any request for changes. */
  requireApprovals?: number;
  /** The path of an allowed-signers file in the base. Only verdicts that verify for their author then count. */
  signers?: string;
  /** First clears conflict markers, repeated lines and half lines. */
  fix?: boolean;
}

export interface CheckResult {
  /** Whether no finding is an error. */
  ok: boolean;
  findings: Finding[];
  /** The files that `fix` rewrote, from the root. An unsent log of the side layout has its full path. */
  fixed: string[];
}

export const check: Operation<CheckInput, CheckResult> = {
  name: "check",
  summary: "Look for damaged logs and a broken set-up, or gate a merge",
  fields: {
    base: { type: "string", describe: "Also fail if events were removed or altered since this revision" },
    failOn: { type: "strings", choices: GATES, describe: "Also fail on open threads of this sort; repeat for several" },
    scope: { type: "string", choices: ["all", "branch"], describe: "Which threads --fail-on counts [default: all]" },
    requireApprovals: {
      type: "number",
      describe: "Also fail with fewer approvals than this, or if changes are requested",
    },
    signers: SIGNERS_FIELD,
    fix: { type: "boolean", describe: "Clear conflict markers, repeated lines and half lines" },
  },
  async run(draft, input): Promise<CheckResult> {
    const { requireApprovals, signers, scope } = input;
    if (requireApprovals !== undefined && !Number.isInteger(requireApprovals))
      throw invalidInput("--require-approvals must be a whole number", undefined, { field: "requireApprovals" });
    if (signers !== undefined && requireApprovals === undefined)
      throw invalidInput("--signers goes with --require-approvals", "Add --require-approvals 1.");
    // What a reader would warn of comes out as findings.
    const workspace = { ...draft.workspace, warn: () => {} };
    const base = input.base === undefined ? undefined : await resolveBase(workspace, input.base);
    const fixed = input.fix ? await tidy(workspace) : [];
    const sideFaults = await findSideFaults(draft, toList(input.failOn).length > 0 || requireApprovals !== undefined);
    const view = new View(workspace);
    const surveyed = survey(view.snapshot);
    const [{ suspects, logsWithLinks }, setupFaults, dropped] = await Promise.all([
      surveyed,
      findSetupFaults(draft, surveyed),
      findDropped(draft),
    ]);
    const isSuspect = (file: LogFile): boolean => suspects.has(file);
    const beside = (await readStoredFiles(view.snapshot, (file) => isSideFile(file) && isSuspect(file), placeOf)).map(
      scan,
    );
    const files = await scanOwn(view, base ? undefined : isSuspect);
    const isAboutBranch = scope === "branch" || requireApprovals !== undefined;
    const subject = isAboutBranch ? await resolveSubject(view, { base: input.base }) : undefined;
    const inScope = subject && scope === "branch" ? await threadsOfBranch(subject) : undefined;
    const findings = [
      ...setupFaults,
      ...files.flatMap((file) => [...findUnread(file), ...findUntidy(file)]),
      ...sideFaults,
      // Anyone's stray line on the side branch would otherwise fail every branch's check.
      ...beside
        .flatMap((file) =>
          file.path.startsWith(`${sideStore(workspace)}/`)
            ? [...findUnread(file), ...findHalfLine(file)]
            : findUnread(file, { isFixable: false }),
        )
        .map((finding): Finding => ({ ...finding, level: "warning" })),
      ...findClashes([...files, ...beside]),
      ...(base ? findLosses(await scanOwn(await view.at(base.commit)), files, base.name) : []),
      ...describeDropped(dropped).map(
        (message): Finding => ({ code: "dropped-event", level: "warning", message, hint: RECOVER_HINT }),
      ),
      ...(await findCycles(view, [...logsWithLinks])),
      ...(await findGatedThreads(view, toList(input.failOn), inScope)),
      ...(subject && requireApprovals !== undefined
        ? await findMissingApprovals(subject, requireApprovals, signers)
        : []),
    ];
    return { ok: findings.every(({ level }) => level !== "error"), findings, fixed };
  },
};

/** The logs that the work tree or the commit itself holds. */
async function scanOwn({ snapshot }: View, keep = (_file: LogFile) => true): Promise<ScannedFile[]> {
  return (await readStoredFiles(snapshot, (file) => !isSideFile(file) && keep(file))).map(scan);
}

async function tidy(workspace: Workspace): Promise<string[]> {
  const untidy = (await scanOwn(new View(workspace)))
    .filter((file) => findUntidy(file).length > 0)
    .map(({ path }) => path);
  const isSide = isSideLayout(workspace);
  if (untidy.length === 0 && !isSide) return [];
  const { stepByStep, whileLocked } = await import("../write/write-lock.ts");
  const fix = async (): Promise<string[]> => {
    await stepByStep(workspace, "Fixing", untidy, (path) => {
      moveLines(workspace.root, [path], path, (lines) => lines.filter((line) => !isHalfLine(line)));
    });
    const store = sideStore(workspace);
    return [...untidy, ...(isSide ? dropAllHalfLines(store) : []).map((path) => `${store}/${path}`)];
  };
  return whileLocked(workspace, fix, { changesWorkTree: untidy.length > 0 });
}

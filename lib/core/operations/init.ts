import { uncommittedFiles } from "../../git/status.ts";
import { listLogFiles } from "../../store/log-files.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { freshPart, isPart } from "../../store/parts.ts";
import { moveLines } from "../../store/rewrite.ts";
import type { Layout } from "../../store/setup-files.ts";
import { CONFIG_FILE, writeSetupFiles } from "../../store/setup-files.ts";
import { ALL_LAYOUTS, type AnyLayout } from "../../store/side-store.ts";
import { enterSideLayout, leaveSideLayout } from "../sharing/side/moving.ts";
import type { Workspace } from "../workspace.ts";
import { shieldLogs } from "../write/attributes.ts";
import type { Draft } from "../write/draft.ts";
import { chooseLayout, recommendParts, setUpDriver } from "../write/setup.ts";
import { stepByStep, whileLocked } from "../write/write-lock.ts";
import type { Operation } from "./operation.ts";

export interface InitInput {
  /** `parts` never changes a committed file, so that a forge can merge comments. `side` keeps them on a branch of
   * their own. By default, the layout stays. */
  layout?: AnyLayout;
  /** Also tells coding agents about margin, in AGENTS.md. */
  agents?: boolean;
}

export interface InitResult {
  /** The work tree's root. */
  root: string;
  layout: AnyLayout;
  /** The files that were created or changed, from the root. */
  written: string[];
}

export const init: Operation<InitInput, InitResult> = {
  name: "init",
  summary: "Set up .comments/ and the merge driver, or repair them",
  fields: {
    layout: {
      type: "string",
      choices: ALL_LAYOUTS,
      describe: "How comments are stored (parts suits merging on GitHub; side keeps them off your branches)",
    },
    agents: { type: "boolean", describe: "Also add a section on margin to AGENTS.md" },
  },
  run(draft, input): Promise<InitResult> {
    const changesWorkTree = input.layout && input.layout !== "side";
    return whileLocked(draft.workspace, () => setUp(draft, input), { changesWorkTree });
  },
};

async function setUp({ workspace, settings, isSide }: Draft, input: InitInput): Promise<InitResult> {
  const layout = input.layout ?? (isSide() ? "side" : await chooseLayout(workspace, await settings()));
  if (layout === "side") await enterSideLayout(workspace);
  else if (isSide()) await leaveSideLayout(workspace);
  const written = layout === "side" ? [] : await setUpOnBranch(workspace, layout);
  if (input.agents) {
    const { AGENTS_FILE, addAgentsSection } = await import("./agents-file.ts");
    if (await addAgentsSection(workspace)) written.push(AGENTS_FILE);
  }
  if (!input.layout && layout !== "side") recommendParts(workspace, await settings(), layout);
  return { root: workspace.root, layout, written };
}

async function setUpOnBranch(workspace: Workspace, layout: Layout): Promise<string[]> {
  const written = [...writeSetupFiles(workspace.root, layout), ...(await shieldLogs(workspace, { asks: true }))];
  if (layout === "parts" && written.includes(CONFIG_FILE)) written.push(...(await turnNewLogsIntoParts(workspace)));
  await setUpDriver(workspace);
  return written;
}

/** A main file that was written before parts were chosen would conflict with another branch's. */
async function turnNewLogsIntoParts(workspace: Workspace): Promise<string[]> {
  const { root, git } = workspace;
  const changed = await uncommittedFiles(git, COMMENTS_DIR);
  const untracked = new Set(changed.filter(({ isUntracked }) => isUntracked).map(({ path }) => path));
  const parts: string[] = [];
  const logs = listLogFiles(root).filter(({ path }) => !isPart(path) && untracked.has(path));
  await stepByStep(workspace, undefined, logs, ({ path }) => {
    const part = freshPart(path);
    moveLines(root, [path], part);
    parts.push(part);
  });
  return parts;
}

import { LAYOUTS, type Layout, writeSetupFiles } from "../../store/setup-files.ts";
import type { Operation } from "../operation.ts";
import { chooseLayout, recommendParts, setUpDriver } from "../setup.ts";
import { whileLocked } from "../write-lock.ts";

export interface InitInput {
  /** `parts` never changes a committed file, so that a forge can merge comments. By default, the layout stays. */
  layout?: Layout;
  /** Also tells coding agents about margin, in AGENTS.md. */
  agents?: boolean;
}

export interface InitResult {
  /** The work tree's root. */
  root: string;
  layout: Layout;
  /** The files that were created or changed, from the root. */
  written: string[];
}

export const init: Operation<InitInput, InitResult> = {
  name: "init",
  summary: "Set up .comments/ and the merge driver, or repair them",
  fields: {
    layout: { type: "string", choices: LAYOUTS, describe: "How logs are stored; choose parts to merge on GitHub" },
    agents: { type: "boolean", describe: "Also add a section on margin to AGENTS.md" },
  },
  run: ({ workspace, settings }, input) =>
    whileLocked(workspace, async () => {
      const { root } = workspace;
      const layout = input.layout ?? (await chooseLayout(workspace));
      const written = writeSetupFiles(root, layout);
      await setUpDriver(workspace);
      if (input.agents) {
        const { AGENTS_FILE, addAgentsSection } = await import("../agents-file.ts");
        if (await addAgentsSection(workspace)) written.push(AGENTS_FILE);
      }
      if (!input.layout) recommendParts(workspace, await settings(), layout);
      return { root, layout, written };
    }),
};

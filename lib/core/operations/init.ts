import { withWriteLock } from "../../store/lock.ts";
import { type Layout, readConfig, writeSetupFiles } from "../../store/setup-files.ts";
import type { Operation } from "../operation.ts";
import { setUpDriver } from "../setup.ts";

export type InitInput = Record<never, never>;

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
  fields: {},
  run: ({ workspace }) =>
    withWriteLock(workspace.stateDir, async () => {
      const { root } = workspace;
      const written = writeSetupFiles(root);
      await setUpDriver(workspace);
      return { root, layout: readConfig(root)?.layout ?? "single", written };
    }),
};

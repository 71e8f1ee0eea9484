import { readHead } from "../../git/head.ts";
import { readSettings } from "../../git/settings.ts";
import type { Workspace } from "../workspace.ts";
import { findHeld } from "./held.ts";
import { idOf } from "./line-sets.ts";
import { findHeldUnsent } from "./side/hold.ts";
import { readUnsent } from "./side/lines.ts";
import { hasRemote, sideRemotes } from "./side/remote-state.ts";
import { findUncommitted } from "./uncommitted.ts";

/** How many unsent events a sync would hold back. It asks no remote, and warns of nothing. */
export async function countHeld(given: Workspace, isSide: boolean): Promise<number> {
  const workspace = { ...given, warn: (): void => {} };
  if (!isSide) {
    const { added } = await findUncommitted(workspace);
    return (await findHeld(workspace, await readHead(workspace), added)).length;
  }
  const settings = await readSettings(workspace);
  if (!hasRemote(settings)) return 0;
  const held = await findHeldUnsent(workspace, settings, sideRemotes(settings), readUnsent(workspace), {
    fetch: false,
  });
  return new Set(held.map(idOf)).size;
}

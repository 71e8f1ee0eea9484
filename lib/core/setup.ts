import { driverCommand, hasDriverAttribute, hasDriverCommand, installDriver } from "../git/driver-setup.ts";
import { readSettings, type Settings } from "../git/settings.ts";
import { toMarginError } from "../model/errors.ts";
import { COMMENTS_DIR } from "../store/log-paths.ts";
import { CONFIG_FILE, type Config, readConfig, writeSetupFiles } from "../store/setup-files.ts";
import { driverScript } from "./installation.ts";
import type { Workspace } from "./workspace.ts";

/** Points this clone's merges at this installation's driver. */
export function setUpDriver(workspace: Workspace): Promise<void> {
  return installDriver(workspace, driverCommand(process.execPath, driverScript()));
}

/** Whatever a write needs and the clone still lacks. Call it under the write lock. */
export async function setUpForWriting(workspace: Workspace, settings: Settings): Promise<Config> {
  if (writeSetupFiles(workspace.root).includes(CONFIG_FILE)) {
    workspace.warn({ level: "hint", message: `Created ${COMMENTS_DIR}/. Commit it to share your comments.` });
  }
  await ensureDriver(workspace, settings);
  return readConfig(workspace.root) ?? { version: 1, layout: "single" };
}

async function ensureDriver(workspace: Workspace, settings: Settings): Promise<void> {
  const hasAttribute = hasDriverAttribute(workspace);
  // The settings were read before the lock, and the writer before us may have done this since.
  if (hasAttribute && (hasDriverCommand(settings) || hasDriverCommand(await readSettings(workspace)))) return;
  try {
    await setUpDriver(workspace);
  } catch (error) {
    // The comment matters more, and git's union merge keeps both sides meanwhile.
    const message = `could not set up the merge driver, so run \`margin init\` later: ${toMarginError(error).message}`;
    workspace.warn({ level: "warning", message });
  }
}

import { leadingBranches } from "../../git/branches.ts";
import { driverCommand, hasDriverAttributes, hasDriverCommand, installDriver } from "../../git/driver-setup.ts";
import { readBlobs } from "../../git/objects.ts";
import { readSettings, type Settings } from "../../git/settings.ts";
import { toMarginError } from "../../model/errors.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { CONFIG_FILE, type Layout, layoutIn, readLayout, writeSetupFiles } from "../../store/setup-files.ts";
import { driverScript } from "../installation.ts";
import type { Workspace } from "../workspace.ts";
import { isShielded, shieldLogs } from "./attributes.ts";

/** In `scheme://user@host/path`, or in `user@host:path`. */
const HOST = /^[\w+]+:\/\/(?:[^/]*@)?([\w.-]+)|^(?:[^/]*@)?([\w.-]+):/;
const FORGE =
  /(?:^|[.-])(?:github|gitlab|bitbucket|codeberg|gitea|forgejo|gitee|ghe|dev\.azure|visualstudio)(?:[.-]|$)/i;

/** Points this clone's merges at this installation's driver. */
export function setUpDriver(workspace: Workspace): Promise<void> {
  return installDriver(workspace, driverCommand(process.execPath, driverScript()));
}

/** Whatever a write needs and the clone still lacks. Call it under the write lock. */
export async function setUpForWriting(workspace: Workspace, settings: Settings, example?: string): Promise<Layout> {
  const layout = await chooseLayout(workspace, settings, example);
  if (writeSetupFiles(workspace.root, layout).includes(CONFIG_FILE)) {
    workspace.warn({ level: "hint", message: `Created ${COMMENTS_DIR}/. Commit it to share your comments.` });
    recommendParts(workspace, settings, layout);
  }
  if (!isShielded(workspace)) await shieldLogs(workspace);
  await ensureDriver(workspace, settings);
  return layout;
}

/**
 * The work tree's layout. A branch that is older than the set-up follows the commit `example`, or else the other
 * branches, because two different configs would conflict when they meet.
 */
export async function chooseLayout(workspace: Workspace, settings: Settings, example?: string): Promise<Layout> {
  const { root, git, warn } = workspace;
  const own = readLayout(root);
  if (own) return own;
  const revisions = [...(example === undefined ? [] : [example]), ...(await leadingBranches(git))];
  const configs = await readBlobs(
    git,
    revisions.map((revision) => `${revision}:${CONFIG_FILE}`),
  );
  const followed = configs.map((config) => config && layoutIn(config)).find(Boolean);
  if (followed) return followed;
  const forge = findForge(settings);
  if (forge === undefined) return "single";
  warn({
    level: "hint",
    message: `Chose the layout "parts", so that merges on ${forge} never conflict over comments.`,
  });
  return "parts";
}

/** The host of a remote that merges pull requests itself, where no merge driver runs. Only its name can tell. */
function findForge(settings: Settings): string | undefined {
  return [...settings]
    .filter(([key]) => /^remote\..+\.url$/.test(key))
    .flatMap(([, url]) => HOST.exec(url)?.slice(1).find(Boolean) ?? [])
    .find((host) => FORGE.test(host));
}

export function recommendParts({ warn }: Workspace, settings: Settings, layout: Layout): void {
  const forge = layout === "single" ? findForge(settings) : undefined;
  if (forge === undefined) return;
  const message = `Run \`margin init --layout parts\`, so that merges on ${forge} never conflict over comments.`;
  warn({ level: "hint", message });
}

export async function ensureDriver(workspace: Workspace, settings: Settings): Promise<void> {
  const hasAttributes = hasDriverAttributes(workspace);
  // The settings were read before the lock, and the writer before us may have done this since.
  if (hasAttributes && (hasDriverCommand(settings) || hasDriverCommand(await readSettings(workspace)))) return;
  try {
    await setUpDriver(workspace);
  } catch (error) {
    // The comment matters more, and git's union merge keeps both sides meanwhile.
    const message = `could not set up the merge driver, so run \`margin init\` later: ${toMarginError(error).message}`;
    workspace.warn({ level: "warning", message });
  }
}

import { statSync } from "node:fs";
import type { Settings } from "../../git/settings.ts";
import { readSettingsAndFiles } from "../../git/settings-files.ts";
import { digest } from "../../store/cache.ts";
import { ifPresent, stampOf } from "../../store/files.ts";
import type { Workspace } from "../workspace.ts";

interface Cached {
  context: string;
  files: [path: string, stamp: string | undefined][];
  entries: [string, string][];
}

/** All that a write looks at. The rest stays out of the cache, since it can hold secrets. */
const NEEDED = /^(?:user\.(?:name|email)|merge\..+\.driver|remote\..+\.url)$/s;

/** The few settings that a write needs. Starting git for them would be a sixth of the time of `add`. */
export async function readWriterSettings(workspace: Workspace, branch: string | undefined): Promise<Settings> {
  const { cache, env, gitDir } = workspace;
  const variables = Object.entries(env).filter(([name]) => /^(?:GIT_CONFIG|HOME|XDG_CONFIG_HOME|PATH$)/.test(name));
  // A conditional include can depend on the git directory and on the branch.
  const context = digest(JSON.stringify([variables.sort(), gitDir, branch]));
  const cached = cache.read<Cached>("settings");
  if (cached?.context === context && cached.files.every(([path, stamp]) => stamp === stampFor(path, Date.now()))) {
    return new Map(cached.entries);
  }

  const started = Date.now();
  const all = await readSettingsAndFiles(workspace, env);
  const entries = all.entries
    .filter(([key]) => NEEDED.test(key))
    .map(([key, value]): [string, string] => [
      key,
      key.startsWith("remote.") ? value.replace(/\/\/[^/]*@/, "//") : value,
    ]);
  const files = all.files.map((path): Cached["files"][number] => [path, stampFor(path, started)]);
  if (files.every(([, stamp]) => stamp !== undefined))
    cache.write("settings", { context, files, entries } satisfies Cached);
  return new Map(entries);
}

/** Follows symlinks, as git does. Undefined if the file changed too close to `time`, or cannot be looked at. */
function stampFor(path: string, time: number): string | undefined {
  try {
    const stats = ifPresent(() => statSync(path, { throwIfNoEntry: false }));
    return stats ? stampOf(stats, time) : "absent";
  } catch {
    return undefined;
  }
}

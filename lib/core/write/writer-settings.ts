import type { Settings } from "../../git/settings.ts";
import { readSettingsAndFiles } from "../../git/settings-files.ts";
import { CACHES } from "../caches.ts";
import type { Workspace } from "../workspace.ts";

/** All that a write looks at. The rest stays out of the cache, since it can hold secrets. */
const NEEDED = /^(?:user\.(?:name|email)|merge\..+\.driver|filter\..+\.(?:clean|process)|remote\..+\.url)$/s;

/** The few settings that a write needs. Starting git for them would be a sixth of the time of `add`. */
export async function readWriterSettings(workspace: Workspace, branch: string | undefined): Promise<Settings> {
  const entries = await workspace.cache.through(CACHES.settings(workspace, branch), async (paths) => {
    const all = await readSettingsAndFiles(workspace, workspace.env);
    paths.push(...all.files);
    return all.entries
      .filter(([key]) => NEEDED.test(key))
      .map(([key, value]) => [key, withoutSecrets(key, value)] as const);
  });
  return new Map(entries);
}

function withoutSecrets(key: string, value: string): string {
  if (key.startsWith("filter.")) return "";
  return key.startsWith("remote.") ? value.replace(/\/\/[^/]*@/, "//") : value;
}

import { readHead } from "../../git/head.ts";
import { promisorsIn } from "../../git/partial-clone.ts";
import type { Settings } from "../../git/settings.ts";
import { readSettingsAndFiles } from "../../git/settings-files.ts";
import { CACHES } from "../caches.ts";
import type { Workspace } from "../workspace.ts";

/** The rest stays out of the cache, since it can hold secrets. */
const NEEDED =
  /^(?:user\.(?:name|email)|merge\..+\.driver|filter\..+\.(?:clean|process)|remote\..+\.(?:url|promisor)|extensions\.partialclone)$/s;

/** The few settings that everyday commands need. Starting git for them would be a sixth of the time of `add`. */
export async function readEverydaySettings(workspace: Workspace): Promise<Settings> {
  const { branch } = await readHead(workspace);
  const entries = await workspace.cache.through(CACHES.settings(workspace, branch), async (paths) => {
    const all = await readSettingsAndFiles(workspace, workspace.env);
    paths.push(...all.files);
    return all.entries
      .filter(([key]) => NEEDED.test(key))
      .map(([key, value]) => [key, withoutSecrets(key, value)] as const);
  });
  return new Map(entries);
}

/** The remotes that a partial clone fetches its missing objects from. A full clone has none. */
export async function promisorsOf(workspace: Workspace): Promise<string[]> {
  return promisorsIn(await readEverydaySettings(workspace));
}

function withoutSecrets(key: string, value: string): string {
  if (key.startsWith("filter.")) return "";
  return key.startsWith("remote.") ? value.replace(/\/\/[^/]*@/, "//") : value;
}

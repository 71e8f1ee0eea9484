import { join, resolve } from "node:path";
import { type Checkout, discoverCheckout } from "../git/discover.ts";
import type { Environment } from "../git/git.ts";
import type { Author } from "../model/events.ts";
import { DiskCache } from "../store/cache.ts";
import { stampOf, statIfPresent } from "../store/files.ts";
import { buildId, COPY_NAME } from "./installation.ts";

export interface WorkspaceOptions {
  /** Who writes, unless an operation names someone else. By default, as on the command line. */
  author?: Author;
  /** Variables for margin and for git. By default, this process's. */
  env?: Environment;
  onWarning?: (warning: Warning) => void;
  /** Told how far long work has come. */
  onProgress?: (task: string, done: number, total: number) => void;
  now?: () => Date;
}

/** An open work tree: what every operation is handed. It holds no state that an answer depends on. */
export interface Workspace extends Checkout {
  /** Where locks, cache and journal go. */
  stateDir: string;
  cache: DiskCache;
  /** The values of `perWorkspace`. A copy of a workspace with another author or listener shares them. */
  memory: Map<unknown, unknown>;
  env: Environment;
  author: Author | undefined;
  /** Where set, a file of the work tree that fails this counts as absent. It is given the path with symlinks followed. */
  mayRead?(path: string): boolean;
  /** What an editor holds of some files, by path. It is read in place of what is saved. */
  unsaved?: ReadonlyMap<string, string>;
  now(): Date;
  warn(warning: Warning): void;
  progress(task: string, done: number, total: number): void;
}

export async function openWorkspace(folder: string, options: WorkspaceOptions = {}): Promise<Workspace> {
  const env = options.env ?? process.env;
  const checkout = await discoverCheckout(resolve(folder), env);
  const stateDir = join(checkout.gitDir, "margin");
  return {
    ...checkout,
    stateDir,
    cache: new DiskCache(join(stateDir, COPY_NAME), buildId()),
    memory: new Map(),
    env,
    author: options.author,
    now: options.now ?? (() => new Date()),
    warn: options.onWarning ?? (() => {}),
    progress: options.onProgress ?? (() => {}),
  };
}

/** Gives each workspace a value of its own, such as a table of what a long-lived process has read before. */
export function perWorkspace<Value>(make: () => Value): (workspace: Workspace) => Value {
  return ({ memory }) => {
    if (!memory.has(make)) memory.set(make, make());
    return memory.get(make) as Value;
  };
}

/** Something that the user should know, and that did not stop the operation. */
export interface Warning {
  /** `hint` is advice; `warning` means that something was skipped. */
  level: "warning" | "hint";
  /** A whole sentence, which names the file and line too. */
  message: string;
  /** From the root. */
  path?: string;
  line?: number;
}

/** Changes whenever git's index does. */
export function indexStamp(workspace: Workspace): string | undefined {
  const stats = statIfPresent(indexPath(workspace));
  return stats && stampOf(stats);
}

export function indexPath({ root, gitDir, env }: Workspace): string {
  return resolve(root, env.GIT_INDEX_FILE ?? join(gitDir, "index"));
}

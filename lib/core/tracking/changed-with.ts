import { join, posix } from "node:path";
import { changedSince } from "../../git/changed-files.ts";
import { recentCommits } from "../../git/moves.ts";
import { listTree } from "../../git/objects.ts";
import { isSameKind } from "../../git/small-renames.ts";
import { listUncommitted } from "../../git/status.ts";
import { compareText, once } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import { digest } from "../../store/cache.ts";
import { statIfPresent } from "../../store/files.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import { CACHES, MAX_ITEMS } from "../caches.ts";
import type { View } from "../read/view.ts";
import { COMMITS_SEARCHED } from "./move-history.ts";

/** The files that may have received a passage, and the commit that shows them as they were before, if there is one. */
export interface Companions {
  base: string | undefined;
  paths: string[];
}

export interface UncommittedFile {
  path: string;
  changedAt: number;
}

export interface UncommittedFiles {
  files: UncommittedFile[];
  /** Changes whenever one of them does. */
  stamp: string;
}

/** At most this many committed files are searched, and as many uncommitted ones. */
const MOST_FILES = 200;

/** Finds the files that changed together with a document, in the files of a view whose commit is `tip`. */
export class ChangedFiles {
  readonly #view: View;
  readonly #tip: string | undefined;
  readonly #tree = once(async () => {
    const files = this.#tip ? await listTree(this.#view.workspace.git, this.#tip) : [];
    return new Map(files.flatMap(({ path, blob }) => (isOwnPath(path) ? [] : [[path, blob]])));
  });

  constructor(view: View, tip: string | undefined) {
    this.#view = view;
    this.#tip = tip;
  }

  /** The blob that the tip has at each path, or "" for none. */
  async committedBlobs(paths: readonly string[]): Promise<Map<string, string>> {
    const { workspace, snapshot } = this.#view;
    const slot = CACHES.committedBlobs(this.#tip, snapshot.commit === undefined);
    const known = new Map(workspace.cache.read<[string, string][]>(slot));
    const unknown = paths.filter((path) => !known.has(path));
    for (const path of unknown) known.set(path, (await this.#tree()).get(path) ?? "");
    if (unknown.length > 0) workspace.cache.write(slot, [...known].slice(-MAX_ITEMS));
    return known;
  }

  /**
   * For each placement, the files that commits have changed since it was made. Where the clone lacks its commit, the last
   * one before its time stands in. A shallow clone may have none, and then any file of the same kind may be new.
   */
  async committed(placements: readonly Placement[]): Promise<Map<Placement, Companions>> {
    const [{ git }, tip] = [this.#view.workspace, this.#tip];
    if (!tip) return new Map();
    const unique = (commits: (string | undefined)[]): string[] => [...new Set(commits.flatMap((id) => id ?? []))];
    const changed = await changedSince(git, unique(placements.map(({ anchor }) => anchor.commit)), tip);
    const unknown = placements.filter(({ anchor }) => !changed.has(anchor.commit ?? ""));
    const commits = unknown.length > 0 ? await recentCommits(git, tip, COMMITS_SEARCHED) : [];
    // Commit times are whole seconds.
    const standIns = new Map(
      unknown.map((one) => [one, commits.findLast(({ time }) => time + 1000 <= Date.parse(one.at ?? ""))?.id]),
    );
    for (const entry of await changedSince(git, unique([...standIns.values()]), tip)) changed.set(...entry);

    const [found, byOrigin] = [new Map<Placement, Companions>(), new Map<string, Companions>()];
    for (const placement of placements) {
      const { document, anchor } = placement;
      const base = standIns.has(placement) ? standIns.get(placement) : anchor.commit;
      const paths = async (): Promise<string[]> =>
        changed.get(base ?? "") ?? [...(await this.#tree()).keys()].filter((path) => isSameKind(path, document));
      const origin = `${base} ${changed.has(base ?? "") ? neighbourhoodOf(document) : document}`;
      const companions = byOrigin.get(origin) ?? { base, paths: nearest(document, await paths()) };
      byOrigin.set(origin, companions);
      found.set(placement, companions);
    }
    return found;
  }
}

export async function uncommittedFiles({ workspace, snapshot }: View): Promise<UncommittedFiles> {
  const files = (snapshot.commit ? [] : await listUncommitted(workspace.git)).flatMap((path) => {
    const stats = isOwnPath(path) ? undefined : statIfPresent(join(workspace.root, path));
    return stats?.isFile() ? [{ path, changedAt: stats.ctimeMs }] : [];
  });
  return { files, stamp: files.length > 0 ? digest(JSON.stringify(files)) : "" };
}

/** `nearest` gives the same files for all documents of one neighbourhood. */
export function neighbourhoodOf(document: string): string {
  return `${posix.dirname(document)}/${posix.extname(document)}`;
}

/** Those with the document's extension first, and among them those that share the most folders with it. */
export function nearest(document: string, paths: readonly string[]): string[] {
  const others = paths.filter((path) => !isOwnPath(path));
  if (others.length <= MOST_FILES) return others;
  const folders = posix.dirname(document).split("/");
  const closeness = (path: string): number => {
    const own = posix.dirname(path).split("/");
    const parting = folders.findIndex((folder, depth) => folder !== own[depth]);
    const shared = parting < 0 ? folders.length : parting;
    return (posix.extname(path) === posix.extname(document) ? 1000 : 0) + shared - own.length / 1000;
  };
  return others
    .map((path) => ({ path, closeness: closeness(path) }))
    .sort((a, b) => b.closeness - a.closeness || compareText(a.path, b.path))
    .slice(0, MOST_FILES)
    .map(({ path }) => path);
}

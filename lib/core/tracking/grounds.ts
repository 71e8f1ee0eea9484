// What the places of threads rest on besides their logs. While all of it stays the same, so do the places.
import { readHead } from "../../git/head.ts";
import { mayBeSparse } from "../../git/sparse.ts";
import { groupBy, once } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import { digest } from "../../store/cache.ts";
import { spellingsOf, stampOf } from "../../store/files.ts";
import { objectsStamp } from "../caches.ts";
import type { Document } from "../read/document.ts";
import type { View } from "../read/view.ts";
import { findInside, isIgnored, type newIgnoreChecker } from "../read/work-tree-snapshot.ts";
import { indexStamp } from "../workspace.ts";
import type { UncommittedFiles } from "./changed-with.ts";

/** The renames and deletions, the files of HEAD and of the index, and the files that differ from those. */
type State = "moves" | "tracked" | "uncommitted";

/**
 * One fact: a file's stamp, that git does not ignore a file, whether an old version is at hand, or the stamp of a
 * `State`. The subject is the file's path or the version's names, and is empty for a state.
 */
export type Ground = [kind: "file" | "ignored" | "version" | State, subject: string, value: string | boolean];

type IgnoreChecker = ReturnType<typeof newIgnoreChecker>;

const ABSENT = "absent";

const watchers = new WeakMap<View, Grounds>();

/** Where tracking says what it has looked at. Only a listing that will be cached asks for that. */
export function groundsOf(view: View): Grounds | undefined {
  return watchers.get(view);
}

/** Collects the grounds of each log during one listing of the work tree, and checks those of an earlier listing. */
export class Grounds {
  readonly #view: View;
  readonly #checker: IgnoreChecker;
  readonly #since = Date.now();
  readonly #logs = new WeakMap<Placement, string>();
  /** The value of a `file` here says only whether it was there. Its stamp is taken when the log is done. */
  readonly #seen = new Map<string, Map<string, Ground>>();
  readonly #uncertain = new Set<string>();
  readonly #stamps = new Map<string, string | undefined>();
  #last: { log: string; path: string } | undefined;

  /** Kept, so that tracking and the check of a listing share one `git status`. */
  readonly uncommitted: () => Promise<UncommittedFiles> = once(async () =>
    (await import("./changed-with.ts")).uncommittedFiles(this.#view),
  );

  readonly #states: Record<State, () => Promise<string | undefined>> = {
    moves: once(async () => {
      const { movesOf } = await import("./move-history.ts");
      return stampOfParts([objectsStamp(this.#view.workspace), JSON.stringify(await movesOf(this.#view))]);
    }),
    tracked: once(async () => {
      const { workspace } = this.#view;
      return stampOfParts([indexStamp(workspace), (await readHead(workspace)).commit]);
    }),
    uncommitted: async () => (await this.uncommitted()).stamp,
  };

  constructor(view: View, checker: IgnoreChecker) {
    this.#view = view;
    this.#checker = checker;
  }

  watch(view: View): void {
    watchers.set(view, this);
  }

  /** What is seen for a placement counts for this log. */
  follow(placement: Placement, log: string): void {
    this.#logs.set(placement, log);
  }

  /** For the file that a thread's events name, which is all that most threads rest on. */
  sawNamedFile(log: string, path: string, isThere: boolean): void {
    if (this.#last?.log === log && this.#last.path === path) return;
    this.#last = { log, path };
    this.#addTo(log, ["file", path, isThere]);
  }

  sawFile(placement: Placement, path: string, isThere: boolean): void {
    this.#add(placement, ["file", path, isThere]);
  }

  /** For a document that was read for its text, which happens only if git does not ignore it. */
  sawDocument(placement: Placement, path: string, document: Document | undefined): void {
    this.sawFile(placement, path, document !== undefined);
    if (document?.text) this.#add(placement, ["ignored", document.path, false]);
    // Each listing must give the hint about it.
    if (isIgnored(document)) this.sawUncertain(placement);
  }

  sawVersion(placement: Placement, names: readonly string[], isAtHand: boolean): void {
    this.#add(placement, ["version", names.join("\0"), isAtHand]);
  }

  /** The place rests on something that cannot be checked quickly. */
  sawUncertain(placement: Placement): void {
    this.#uncertain.add(this.#logs.get(placement) ?? "");
  }

  /** Call this before looking, so that a change in between shows in the next listing. */
  async willSee(placements: readonly Placement[], state: State): Promise<void> {
    if (placements.length === 0) return;
    const value = await this.#states[state]();
    // In a sparse checkout, a file that is not on disk is read from git.
    const isCertain = value !== undefined && !mayBeSparse(this.#view.workspace);
    for (const placement of placements)
      if (isCertain) this.#add(placement, [state, "", value]);
      else this.sawUncertain(placement);
  }

  /** Whether any thread of a log had to be followed through changes. */
  wasTracked(log: string): boolean {
    return this.#seen.get(log)?.has("moves ") ?? false;
  }

  /** The grounds of a log whose threads have all been placed. Undefined if they are uncertain. */
  of(log: string): Ground[] | undefined {
    const grounds = Array.from(this.#seen.get(log)?.values() ?? [], (ground): Ground => [...ground]);
    for (const ground of grounds.filter(([kind]) => kind === "file")) {
      const stamp = this.#stampOf(ground[1]);
      if (stamp === undefined || (stamp !== ABSENT) !== ground[2]) return undefined;
      ground[2] = stamp;
    }
    return this.#uncertain.has(log) ? undefined : grounds;
  }

  /** Those of some earlier results whose grounds are still the same. */
  async standing<Result extends { grounds: readonly Ground[] }>(results: readonly Result[]): Promise<Result[]> {
    const untouched = results.filter(({ grounds }) =>
      grounds.every((ground) => ground[0] !== "file" || ground[2] === this.#stampOf(ground[1])),
    );
    const others = untouched.flatMap(({ grounds }) => grounds.filter((ground) => ground[0] !== "file"));
    const fallen = await Promise.all(
      Array.from(
        groupBy(others, (ground) => ground[0]),
        async ([kind, own]) => {
          const now = await this.#measure(kind, [...new Set(own.map((ground) => ground[1]))]);
          return own.filter((ground) => ground[2] !== now(ground[1]));
        },
      ),
    );
    const changed = new Set(fallen.flat());
    return untouched.filter(({ grounds }) => !grounds.some((ground) => changed.has(ground)));
  }

  async #measure(kind: Ground[0], subjects: string[]): Promise<(subject: string) => Ground[2] | undefined> {
    if (kind === "file") return (path) => this.#stampOf(path);
    if (kind === "ignored") {
      const ignored = await (await this.#checker())(subjects);
      return (path) => ignored.has(path);
    }
    if (kind === "version") {
      const { findAtHand } = await import("./old-versions.ts");
      const names = (subject: string): string[] => subject.split("\0");
      const isAtHand = await findAtHand(this.#view.workspace, subjects.map(names));
      return (subject) => isAtHand(names(subject));
    }
    const value = await this.#states[kind]();
    return () => value;
  }

  #add(placement: Placement, ground: Ground): void {
    this.#addTo(this.#logs.get(placement) ?? "", ground);
  }

  #addTo(log: string, ground: Ground): void {
    const [seen, key] = [this.#seen.get(log) ?? new Map<string, Ground>(), `${ground[0]} ${ground[1]}`];
    if ((seen.get(key) ?? ground)[2] !== ground[2]) this.#uncertain.add(log);
    this.#seen.set(log, seen.set(key, ground));
  }

  /** Undefined for a file that has changed since the listing began, or just before. */
  #stampOf(path: string): string | undefined {
    if (!this.#stamps.has(path)) {
      const [found] = spellingsOf(path).flatMap((spelling) => findInside(this.#view.workspace.root, spelling) ?? []);
      const stamp = found && stampOf(found.stats, this.#since);
      // Renaming a folder, with a symlink left in its place, changes nothing about its files.
      this.#stamps.set(path, found ? stamp && `${stamp} ${found.realPath}` : ABSENT);
    }
    return this.#stamps.get(path);
  }
}

function stampOfParts(parts: readonly (string | undefined)[]): string | undefined {
  return parts.includes(undefined) ? undefined : digest(parts.join());
}

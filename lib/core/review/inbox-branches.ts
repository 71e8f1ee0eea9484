import { findDefaultBranch } from "../../git/base.ts";
import { type BranchRef, sharedName } from "../../git/branches.ts";
import type { Git } from "../../git/git.ts";
import { codeCommitsIn, readGraph } from "../../git/writers.ts";
import { groupBy } from "../../model/collections.ts";
import type { Author } from "../../model/events.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";

/** A branch with its local and fetched copies taken as one. */
export interface KnownBranch {
  name: string;
  /** Names the copy to read: the fetched one, unless a local one is ahead of it. */
  revision: string;
  tip: string;
  copies: BranchRef[];
  /** It has commits that the default branch lacks. */
  isOpen: boolean;
  /** Who wrote the code in those commits, down to the branch that it is stacked on. */
  authors: Author[];
  /** Where it left the default branch, and its commits since. Unknown if it has merged that branch in. */
  fork: { base: string; commits: Set<string> } | undefined;
}

/** The clone's branches by name, the default one first. */
export class KnownBranches {
  readonly refs: readonly BranchRef[];
  readonly defaultName: string | undefined;
  readonly #copies: Map<string, BranchRef[]>;

  private constructor(refs: readonly BranchRef[], defaultName: string | undefined) {
    const isDefault = ({ name }: BranchRef): number => Number(name === defaultName);
    this.refs = refs.toSorted((a, b) => isDefault(b) - isDefault(a));
    this.defaultName = defaultName;
    this.#copies = groupBy(this.refs, (ref) => sharedName(ref, refs, defaultName ?? ""));
  }

  static async of(git: Git, refs: readonly BranchRef[]): Promise<KnownBranches> {
    return new KnownBranches(refs, (await findDefaultBranch(git))?.name);
  }

  /** The name that everyone knows a branch by, if the clone has that branch. */
  nameOf(name: string | undefined): string | undefined {
    if (name === undefined || this.#copies.has(name)) return name;
    const alias = this.refs.find((ref) => ref.name === name);
    return alias && sharedName(alias, this.refs, this.defaultName ?? "");
  }

  /** The tips of every copy of a branch, which may be named as `origin/main`. */
  tipsOf(revision: string | undefined): string[] {
    const name = this.refs.find((ref) => ref.revision === revision)?.name ?? revision ?? "";
    return this.#copies.get(name)?.map(({ tip }) => tip) ?? [];
  }

  /** Reads the history of all these branches in one go. */
  async describe(git: Git, names: readonly string[]): Promise<KnownBranch[]> {
    const tips = names.flatMap((name) => this.tipsOf(name));
    const merged = this.tipsOf(this.defaultName).map((tip) => `^${tip}`);
    const graph =
      tips.length > 0 && merged.length > 0 ? await readGraph(git, [...tips, ...merged]) : new Map<string, string[]>();
    const code = new Map((await codeCommitsIn(git, graph, COMMENTS_DIR)).map(({ id, authors }) => [id, authors]));
    const allTips = new Set(this.refs.map(({ tip }) => tip));
    const walk = (tip: string, mayEnter: (commit: string) => boolean = () => true): Set<string> => {
      const reached = new Set([tip]);
      for (const commit of reached)
        for (const parent of graph.get(commit) ?? []) if (mayEnter(parent)) reached.add(parent);
      return reached;
    };
    return names.map((name) => {
      const copies = this.#copies.get(name) ?? [];
      const fetched = copies.find(({ remote }) => remote === "origin") ?? copies.find(({ remote }) => remote);
      const ahead = copies.find(
        ({ remote, tip }) => !remote && (!fetched || (tip !== fetched.tip && walk(tip).has(fetched.tip))),
      );
      const { revision = name, tip = "" } = ahead ?? fetched ?? {};
      const own = walk(tip, (commit) => !allTips.has(commit) || copies.some((copy) => copy.tip === commit));
      const reached = [...walk(tip)];
      const [base, another] = reached.filter((commit) => !graph.has(commit));
      return {
        name,
        revision,
        tip,
        copies,
        isOpen: graph.has(tip),
        authors: [...own].flatMap((commit) => code.get(commit) ?? []),
        fork: base && !another ? { base, commits: new Set(reached.filter((commit) => commit !== base)) } : undefined,
      };
    });
  }
}

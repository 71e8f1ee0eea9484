import { type Base, findDefaultBranch, listBaseRefs, resolveBase } from "../../git/base.ts";
import { type BranchRef, branchesAmong, isBaseBranch, sharedName, shortRevision } from "../../git/branches.ts";
import { listCommits } from "../../git/commits.ts";
import { refuseHalfDoneGit } from "../../git/in-progress.ts";
import { resolveCommit } from "../../git/objects.ts";
import { once } from "../../model/collections.ts";
import { invalidInput } from "../../model/errors.ts";
import type { Fields } from "../fields.ts";
import type { View } from "../read/view.ts";
import { type Change, readChange } from "./fingerprint.ts";

export interface SubjectInput {
  /** A branch in place of the one that is checked out. */
  ref?: string;
  /** What it is to be merged into. By default, the Graphite parent or the default branch. */
  base?: string;
}

export const SUBJECT_FIELDS: Fields<SubjectInput> = {
  ref: { type: "string", describe: "The branch under review [default: the one that is checked out]" },
  base: {
    type: "string",
    describe: "What it is to be merged into [default: the default branch, or the parent in a Graphite stack]",
  },
};

/** The branch under review. */
export interface Subject {
  /** The conversation as the branch has it. */
  view: View;
  /** The name that everyone knows it by. Undefined for a commit that no one branch points to. */
  name: string | undefined;
  /** With those of the local branches that stand for it. */
  names: ReadonlySet<string>;
  tip: string;
  base: Base;
  /** All the clone's branches. */
  branches: readonly BranchRef[];
  /** Those that the base lacks. */
  commits(): Promise<ReadonlySet<string>>;
  /** What is committed. */
  change(): Promise<Change>;
}

export async function resolveSubject(view: View, { ref, base: against }: SubjectInput): Promise<Subject> {
  const { workspace } = view;
  const [refs, head] = await Promise.all([listBaseRefs(workspace.git), view.head()]);
  const [base, branches] = [await resolveBase(workspace, against, ref, refs), branchesAmong(refs)];
  const tip = (ref === undefined && head.commit) || (await resolveCommit(workspace.git, ref ?? "HEAD"));
  const revision = ref === undefined || ref === "HEAD" ? head.branch : shortRevision(ref);
  const named = branches.find((branch) => branch.revision === revision);
  const candidates = named ? [named] : branches.filter((branch) => branch.tip === tip);
  // In the side layout HEAD has its shared name, even where it is detached.
  const given = view.isSide() && (ref ?? "HEAD") === "HEAD" ? head.branch : undefined;
  const shared = new Set(given ? [given] : candidates.map((branch) => sharedName(branch, branches, base.name)));
  const aliases = branches.filter((branch) => shared.has(sharedName(branch, branches, base.name)));
  return {
    view: await view.at(ref),
    name: shared.size === 1 ? [...shared][0] : undefined,
    names: new Set([...shared, ...aliases.map(({ name }) => name)]),
    tip,
    base,
    branches,
    commits: once(async () => new Set(await listCommits(workspace.git, [tip, `^${base.commit}`]))),
    change: once(() => readChange(workspace, base.commit, tip)),
  };
}

/** The branch's name, if it has something to review. `what` is what cannot be done otherwise. */
export async function requireChange(subject: Subject, what: string): Promise<string> {
  const { name, base, branches, tip } = subject;
  // In the middle of a rebase, HEAD has only a part of the change.
  if (subject.view.snapshot.commit === undefined) refuseHalfDoneGit(subject.view.workspace);
  const others = "Switch to the branch under review, or name it with --ref.";
  if (name === undefined) throw invalidInput(`cannot ${what}: ${tip.slice(0, 8)} is not the tip of one branch`, others);
  if (isBaseBranch(name, branches, base.name) || name === (await findDefaultBranch(subject.view.workspace.git))?.name)
    throw invalidInput(`cannot ${what} on '${name}', which is the default branch or the base`, others);
  if ((await subject.change()).files.size === 0) {
    const hint = "Commit the change first, or name another base with --base.";
    throw invalidInput(`cannot ${what}: '${name}' changes nothing against '${base.name}'`, hint);
  }
  return name;
}

/** Three dots mean the same as two, since the comparison always starts at the merge base. */
export function splitRange(range: string | undefined, ref?: string): [base?: string, head?: string] {
  const [base, head, extra] = range?.split(/\.{2,3}/) ?? [];
  if (extra !== undefined) throw invalidInput(`invalid range '${range}'`, "Write BASE or BASE..HEAD.");
  if (head !== undefined && ref !== undefined)
    throw invalidInput(`--ref cannot go with the range '${range}'`, "Give one or the other.");
  return head === undefined ? [base, ref] : [base || undefined, head || "HEAD"];
}

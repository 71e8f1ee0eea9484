import { findDefaultBranch } from "../../git/base.ts";
import { isBaseBranch } from "../../git/branches.ts";
import { linesAdded } from "../../git/commits.ts";
import { halfDoneGit } from "../../git/in-progress.ts";
import { listCodeCommits } from "../../git/writers.ts";
import type { Author } from "../../model/events.ts";
import { isVisible } from "../../model/thread.ts";
import { contentLines, identityOf } from "../../store/log-lines.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { AnyLayout } from "../../store/side-store.ts";
import { keepOnBranch } from "../query/on-branch.ts";
import type { Base } from "../read/branch-diff.ts";
import { begunOnBranch } from "../review/before-branch.ts";
import { People } from "../review/people.ts";
import { SIGNERS_FIELD } from "../review/signature.ts";
import { readStanding, type Standing } from "../review/standing.ts";
import { resolveSubject, SUBJECT_FIELDS, type SubjectInput } from "../review/subject.ts";
import { type Turn, whoseTurn } from "../review/turn.ts";
import { readUnsent } from "../sharing/side/lines.ts";
import { countUncommitted } from "../sharing/uncommitted.ts";
import type { Draft } from "../write/draft.ts";
import { chooseLayout } from "../write/setup.ts";
import type { Operation } from "./operation.ts";

export interface BranchStatusInput extends SubjectInput {
  signers?: string;
}

export interface BranchStatus extends Standing {
  /** Null for a commit that no one branch points to. */
  branch: string | null;
  /** Null on the default branch, and where there is none to compare with. */
  base: Base | null;
  layout: AnyLayout;
  /** The number of comments and other events that no remote is known to have. */
  unsent: number;
  /** The number of open threads that were begun on this branch. On the default branch, of all. */
  openThreads: number;
  /** How many of those are of the kind `request`. */
  openRequests: number;
  /** Who wrote the branch's code. */
  authors: Author[];
  /** Empty when nobody is waited for. */
  turn: Turn[];
}

export const branchStatus: Operation<BranchStatusInput, BranchStatus> = {
  name: "status",
  summary: "Show this branch at a glance: verdicts, open threads, and whose turn it is",
  fields: { ...SUBJECT_FIELDS, signers: SIGNERS_FIELD },
  async run(draft, input): Promise<BranchStatus> {
    const { workspace } = draft;
    const head = await draft.head();
    if (input.ref === undefined && halfDoneGit(workspace) === "rebase")
      workspace.warn({
        level: "warning",
        message: "a git rebase is in progress, so this is about the commit where it stopped",
      });
    const hasBase =
      input.base !== undefined || input.ref !== undefined || (head.commit && (await findDefaultBranch(workspace.git)));
    const subject = hasBase ? await resolveSubject(draft, input) : undefined;
    const branch = subject ? subject.name : head.branch;
    const reviewed = subject && !isBaseBranch(branch ?? "", subject.branches, subject.base.name) ? subject : undefined;
    const [all, unsent, standing = { verdicts: [], requests: [] }, commits = []] = await Promise.all([
      (subject?.view ?? draft).threads(),
      countUnsent(draft),
      reviewed && readStanding(reviewed, input.signers),
      reviewed && listCodeCommits(workspace.git, reviewed.base.commit, reviewed.tip, COMMENTS_DIR),
    ]);
    const open = await keepOnBranch(
      subject?.view ?? draft,
      all.filter((thread) => isVisible(thread) && thread.status === "open"),
    );
    const own = reviewed ? await begunOnBranch(reviewed, open) : open;
    const people = People.here(workspace);
    const authors = [
      ...new Map(
        commits.flatMap((commit) => commit.authors).map((one) => [people.keyOf(one), people.proper(one)]),
      ).values(),
    ];
    return {
      branch: branch ?? null,
      base: reviewed?.base ?? null,
      // A sparse checkout may leave the config out.
      layout: draft.isSide()
        ? "side"
        : await chooseLayout({ ...workspace, warn: () => {} }, await draft.everydaySettings(), head.commit),
      unsent,
      openThreads: own.length,
      openRequests: own.filter(({ root }) => root?.event.kind === "request").length,
      authors,
      ...standing,
      turn: reviewed ? whoseTurn(standing, own, authors, people) : [],
    };
  },
};

export async function countUnsent(draft: Draft): Promise<number> {
  const { workspace } = draft;
  if (draft.isSide()) return new Set(readUnsent(workspace).map(({ line }) => identityOf(line))).size;
  const [uncommitted, committed] = await Promise.all([
    countUncommitted(workspace),
    (await draft.head()).commit ? linesAdded(workspace.git, ["HEAD", "--not", "--remotes"], COMMENTS_DIR) : undefined,
  ]);
  return (
    uncommitted +
    new Set(
      contentLines(committed)
        .filter(({ reading }) => reading.kind === "event")
        .map(identityOf),
    ).size
  );
}

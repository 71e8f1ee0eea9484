import { resolve } from "node:path";
import { findMergeBase } from "../../git/commits.ts";
import { findCommit, resolveCommit } from "../../git/objects.ts";
import { groupBy } from "../../model/collections.ts";
import { invalidInput } from "../../model/errors.ts";
import type { Status } from "../../model/events.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { pathWithin } from "../../store/files.ts";
import { RANGE_FIELD, toList } from "../fields.ts";
import { FILTER_FIELDS, selectThreads } from "../query/filter.ts";
import { keepOnBranch } from "../query/on-branch.ts";
import { type Base, type FileDiff, readBranchDiff } from "../read/branch-diff.ts";
import { findDocument, findFolder, noSuchDocument } from "../read/document-name.ts";
import type { View } from "../read/view.ts";
import type { Conversation } from "../results/comment.ts";
import { presentThread } from "../results/present.ts";
import { begunOnBranch } from "../review/before-branch.ts";
import { type DiffThread, placeInDiff } from "../review/diff-threads.ts";
import { type Change, type FileChange, isAbsent, readChange } from "../review/fingerprint.ts";
import { findLastLook, type Look, replayLook } from "../review/since-review.ts";
import { readStanding, type Standing } from "../review/standing.ts";
import { resolveSubject, SUBJECT_FIELDS, type Subject, splitRange } from "../review/subject.ts";
import type { Draft } from "../write/draft.ts";
import { READER_FIELDS, type ReaderInput, resolveAuthor } from "../write/identity.ts";
import type { Operation } from "./operation.ts";

export interface DiffInput extends ReaderInput {
  /** `BASE`, `BASE..HEAD` or `..HEAD`. By default, the work tree against the Graphite parent or the default branch. */
  range?: string;
  /** A branch in place of the work tree: the same as the range `..REF`. */
  ref?: string;
  /** Only what this commit changes. The threads are still those of the range's head. */
  commit?: string;
  /** Only what has changed since your last verdict or comment, without what a rebase brought in. */
  sinceReview?: boolean;
  /** Only these files or folders. */
  path?: string | readonly string[];
  /** Which threads to show. By default, `open`. */
  status?: Status | "all";
}

export interface DiffFile extends FileDiff {
  /** Of the file's whole change, also under `sinceReview`. It outlives a rebase, and changes with any edit. */
  fingerprint: string;
  threads: DiffThread[];
  /** Before and after, if the mode changes or is not that of a plain file. Null where there is no file. */
  modes?: FileChange["modes"];
  /** Under `sinceReview`: the base's edits collided with the reviewed ones, and the old side has the lines of both. */
  conflicted?: true;
}

export interface Diff extends Standing {
  /** The old side: the merge base, or the parent of `commit`. */
  base: Base;
  /** The new side. Null for the work tree. */
  head: { name: string; commit: string } | null;
  branch: string | null;
  /** Of the whole change from `base` to `head`. `approve` takes it, to be sure of what it approves. */
  fingerprint: string;
  /** Under `sinceReview`, the look that the old side shows. Null if there was none, and then the diff is whole. */
  since: Omit<Look, "verdict"> | null;
  files: DiffFile[];
  /** Those on the branch as a whole, then those that were opened on the branch on other files. */
  threads: Conversation[];
}

const SUBMODULE = "160000";

export const diff: Operation<DiffInput, Diff> = {
  name: "diff",
  summary: "Show a branch's diff with its threads in place",
  fields: {
    range: RANGE_FIELD,
    ref: SUBJECT_FIELDS.ref,
    path: { type: "strings", describe: "Only this file or folder; repeat for several" },
    sinceReview: { type: "boolean", describe: "Only what the author changed since your last verdict or comment" },
    commit: { type: "string", describe: "Only what this commit changes" },
    status: FILTER_FIELDS.status,
    ...READER_FIELDS,
  },
  async run(draft, input): Promise<Diff> {
    const { workspace } = draft;
    if (input.sinceReview && input.commit !== undefined)
      throw invalidInput("--since-review cannot go with --commit", "Give one or the other.");
    const { range, paths } = await tellRangeFromPaths(draft, input);
    const [from, to] = splitRange(range, input.ref);
    const subject = await resolveSubject(draft, { base: from, ref: to });
    const { base, head } = await findSides(subject, to, input.commit);
    const [all, change, standing] = await Promise.all([
      (await conversationOf(draft, subject, to)).threads(),
      readChange(workspace, base.commit, head?.commit),
      readStanding(subject),
    ]);
    const me = input.sinceReview ? await resolveAuthor(workspace, input, draft.settings) : undefined;
    const look = me && (await findLastLook(subject, all, me));
    const replay = me && look && (await replayLook(subject, look, me));
    const oldCommit = replay?.commit ?? base.commit;
    const [whole, view] = await Promise.all([
      readFiles(draft, oldCommit, head?.commit, replay ? undefined : change),
      draft.at(input.commit === undefined ? to : head?.commit),
    ]);
    if (whole.length === 0 && !replay && from !== undefined && to === undefined && !subject.names.has(from)) {
      const message = `'${from}' is taken as the base. To see what a branch changes, write \`margin diff ..BRANCH\`.`;
      workspace.warn({ level: "hint", message });
    }
    const isWanted = pathMatcher(view, paths, whole);
    const unseen = input.sinceReview && !replay ? unseenFiles(view, whole, change, look) : whole;
    const files = new Map(
      unseen.filter(({ path, oldPath }) => isWanted(path) || isWanted(oldPath)).map((file) => [file.path, file]),
    );

    // A commit within a branch has no name to tell which threads belong to it.
    const allBranches = input.commit !== undefined;
    const among = allBranches ? await keepOnBranch(subject.view, all) : all;
    const placed = await selectThreads(view, { status: input.status, allBranches }, { among });
    const inFiles = await placeInDiff(
      view,
      oldCommit,
      files,
      placed.filter(({ document }) => files.has(document)),
    );
    // In an older commit, threads on text that came later would look like orphans, so they are left out.
    const shown = inFiles.filter(
      ({ comment, side }) => input.commit === undefined || side === "old" || comment.location?.state !== "orphaned",
    );
    const byFile = groupBy(shown, ({ comment }) => comment.documentId);
    const outside = placed.filter(({ document }) => !files.has(document) && isWanted(document));
    const own = new Set(
      await begunOnBranch(
        subject,
        outside.map(({ thread }) => thread),
      ),
    );
    const elsewhere = outside.filter(({ thread }) => own.has(thread));
    return {
      base,
      head,
      branch: subject.name ?? null,
      fingerprint: change.fingerprint,
      since: look ? { kind: look.kind, commit: look.commit, at: look.at } : null,
      ...standing,
      files: Array.from(files.values(), (file) => ({
        ...file,
        fingerprint: change.files.get(file.path)?.fingerprint ?? "",
        threads: byFile.get(file.path) ?? [],
        ...(replay?.conflicts.has(file.oldPath) && { conflicted: true as const }),
      })),
      threads: input.commit === undefined ? elsewhere.map(presentThread) : [],
    };
  },
};

/** As in `git diff src/`, the first word is a path if it is no revision and the work tree has it. */
async function tellRangeFromPaths(
  view: View,
  { range, path }: DiffInput,
): Promise<{ range?: string; paths: string[] }> {
  const { root, cwd, git } = view.workspace;
  const here = range ? pathWithin(root, resolve(cwd, range)) : undefined;
  const exists =
    here === "" || (here !== undefined && isDocumentPath(here) && view.snapshot.kindOf(here) !== undefined);
  return range && exists && !(await findCommit(git, range))
    ? { paths: [range, ...toList(path)] }
    : { range, paths: [...toList(path)] };
}

async function findSides(
  { view, base, tip }: Subject,
  to: string | undefined,
  revision: string | undefined,
): Promise<Pick<Diff, "base" | "head">> {
  if (revision === undefined) return { base, head: to === undefined ? null : { name: to, commit: tip } };
  const commit = await resolveCommit(view.workspace.git, revision);
  const parent = await findCommit(view.workspace.git, `${commit}^`);
  if (!parent) throw invalidInput(`'${revision}' has no parent here to compare with`, "Name a later commit.");
  return { base: { name: `${revision}^`, commit: parent }, head: { name: revision, commit } };
}

/** Where to read the threads from. Comments on a commit of the checked-out branch are in later commits, or uncommitted. */
async function conversationOf(draft: Draft, { view, tip, names }: Subject, to: string | undefined): Promise<View> {
  const { commit, branch = "" } = await draft.head();
  if (to === undefined || commit === undefined || (names.size > 0 && !names.has(branch))) return view;
  return (await findMergeBase(draft.workspace.git, tip, commit)) === tip ? draft : view;
}

/** The changed files, with changes of mode and submodules too: those take no comments, but a verdict covers them. */
async function readFiles(
  { workspace }: View,
  from: string,
  to: string | undefined,
  known?: Change,
): Promise<Pick<DiffFile, keyof FileDiff | "modes">[]> {
  const [files, change] = await Promise.all([
    readBranchDiff(workspace, from, to),
    known ?? readChange(workspace, from, to),
  ]);
  const submodules = [...change.files].filter(
    ([path, { modes }]) => modes.includes(SUBMODULE) && !files.some((file) => file.path === path),
  );
  return [...files, ...submodules.map(([path, file]) => submoduleDiff(path, file))].map((file) => {
    const { modes = [null, null] } = change.files.get(file.path) ?? {};
    const present = modes.filter((mode) => mode !== null);
    const isNotable = present.length === 2 ? modes[0] !== modes[1] : present.some((mode) => mode !== "100644");
    return isNotable ? { ...file, modes } : file;
  });
}

function submoduleDiff(path: string, { oldPath, before, after }: FileChange): FileDiff {
  const removed = isAbsent(before)
    ? []
    : [{ kind: "removed", oldLine: 1, text: `Subproject commit ${before}` } as const];
  const added = isAbsent(after) ? [] : [{ kind: "added", newLine: 1, text: `Subproject commit ${after}` } as const];
  const hunk = {
    oldStart: 1,
    oldCount: removed.length,
    newStart: 1,
    newCount: added.length,
    lines: [...removed, ...added],
  };
  const status = isAbsent(before) ? "added" : isAbsent(after) ? "deleted" : "modified";
  return { path, oldPath, status, isBinary: false, hunks: [hunk] };
}

/** Without the reviewed commit, a verdict's fingerprints still tell which files are as they were. */
function unseenFiles(
  { workspace: { warn } }: View,
  files: FileDiff[],
  change: Change,
  look: Look | undefined,
): FileDiff[] {
  if (!look) {
    const message =
      files.length > 0
        ? "You have given no verdict or comment on this branch, so this is the whole diff."
        : "For a branch that is not checked out, write `margin diff ..BRANCH --since-review`.";
    warn({ level: "hint", message });
    return files;
  }
  const lack = `this clone lacks ${look.commit.slice(0, 8)}, which you reviewed`;
  const recorded = new Map(Object.entries(look.verdict?.files ?? {}));
  warn({
    level: "warning",
    message: `${lack}, so ${recorded.size > 0 ? "the files that changed since your verdict are shown whole" : "this is the whole diff"}`,
  });
  return files.filter(({ path }) => recorded.get(path)?.split(" ")[0] !== change.files.get(path)?.fingerprint);
}

function pathMatcher(view: View, names: readonly string[], files: readonly FileDiff[]): (path: string) => boolean {
  const paths = files.flatMap(({ path, oldPath }) => [path, oldPath]);
  const roots = names.map((name) => {
    const root =
      findFolder(view, name, (folder) => paths.some((path) => path.startsWith(`${folder}/`))) ??
      findDocument(view, name, (path) => paths.includes(path) || view.snapshot.kindOf(path) === "file");
    if (root === undefined) throw noSuchDocument(name);
    return root;
  });
  return (path) =>
    roots.length === 0 || roots.some((root) => root === "" || path === root || path.startsWith(`${root}/`));
}

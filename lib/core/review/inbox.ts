import { join } from "node:path";
import { listBranchRefs } from "../../git/branches.ts";
import { listCommits } from "../../git/commits.ts";
import { readHead } from "../../git/head.ts";
import { isShallow } from "../../git/partial-clone.ts";
import { hintAtNarrowClone } from "../../git/refspecs.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { compareText, compareTimes, groupBy, inParallel, once } from "../../model/collections.ts";
import { type Author, copyAuthor, type RoundEvent } from "../../model/events.ts";
import { CACHES } from "../caches.ts";
import { commitSnapshot } from "../read/commit-snapshot.ts";
import { View } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { presentReply, presentRoot } from "../results/present.ts";
import { namedDocument, placeThreads } from "../tracking/placing.ts";
import { readChange, recordOf } from "./fingerprint.ts";
import { type KnownBranch, KnownBranches } from "./inbox-branches.ts";
import { JoinedLogs, type Waiting } from "./inbox-threads.ts";
import { People } from "./people.ts";
import { selectRound } from "./round.ts";
import { isTakenIn } from "./taken-in.ts";
import { isStale, openRequests, standingVerdicts } from "./verdicts.ts";

/** The most pressing first. A thread is listed once, for the first that holds. */
export const REASONS = ["review-requested", "changed-since-review", "mention", "reply", "open-on-my-branch"] as const;

/** Something that waits for a person. */
export interface InboxItem {
  reason: (typeof REASONS)[number];
  branch: string;
  /** What to give as `ref` to read that branch, as in `origin/topic`. */
  ref: string;
  /** Who asked or wrote, when, and what. For `changed-since-review`, these are of your own verdict. */
  author: Author;
  at: string;
  body: string;
  /** The thread's first comment, where it is on that branch. */
  comment?: Comment;
  /** The reply that waits for an answer, unless that is the first comment. */
  reply?: Comment;
}

/** Reading a round is mostly waiting for git. */
const ROUNDS_AT_ONCE = 4;

interface Job {
  view: View;
  me: Author;
  people: People;
  branches: KnownBranches;
  logs: JoinedLogs;
}

/** What waits for `me` on every local and fetched branch: by reason, and then oldest first. */
export async function readInbox(view: View, me: Author): Promise<InboxItem[]> {
  const { workspace, logs } = view;
  const { git } = workspace;
  const [refs, head, narrow] = await Promise.all([listBranchRefs(git), readHead(workspace), hintAtNarrowClone(git)]);
  const lack = narrow || (isShallow(workspace) && "This clone is shallow. Run `git fetch --unshallow`.");
  if (lack) workspace.warn({ level: "hint", message: `Requests for review may be missing. ${lack}` });
  const people = People.here(workspace);
  const stamps = logs.paths().map((log) => logs.stampOf(log));
  const state = [me, people.text, refs, head, logs.paths(), ...stamps];
  return workspace.cache.through(CACHES.inbox(workspace, state), async (documents) => {
    const branches = await KnownBranches.of(git, refs);
    const job = { view, me, people, branches, logs: await JoinedLogs.of(view, branches.refs) };
    const { waiting, rounds } = await job.logs.find(me, people);
    const here = branches.nameOf(head.branch);
    const threadsByBranch = groupBy(waiting, (thread) => branchOf(thread, branches) ?? here);
    const roundsByBranch = groupBy(rounds, ({ branch }) => branches.nameOf(branch));
    const names = new Set([...threadsByBranch.keys(), ...roundsByBranch.keys()].filter((name) => name !== undefined));

    const described = await branches.describe(workspace.git, [...names]);
    const items: InboxItem[][] = [];
    const add = (found: InboxItem[]): void => workspace.progress("Looking", items.push(found), 2 * names.size);
    await Promise.all([
      // One at a time, since each branch's tracking builds on what the last one cached of their common history.
      inParallel(described, 1, async (branch) => {
        const isMine = branch.authors.some((author) => people.isSame(author, me));
        const threads = threadsByBranch.get(branch.name)?.filter(({ reason }) => reason ?? isMine) ?? [];
        const isCheckedOut =
          branch.name === here && (branch.tip === head.commit || branch.name === branches.defaultName);
        add(threads.length > 0 ? await threadItems(job, branch, threads, isCheckedOut ? documents : undefined) : []);
      }),
      inParallel(described, ROUNDS_AT_ONCE, async (branch) =>
        add(await roundItems(job, branch, roundsByBranch.get(branch.name) ?? [])),
      ),
    ]);
    return items.flat().sort(byUrgency);
  });
}

function branchOf({ writtenOn, heldBy }: Waiting, branches: KnownBranches): string | undefined {
  // Once it has been merged, it is the default branch's, whatever has become of the name that it was written under.
  const names = heldBy === branches.defaultName && heldBy ? [heldBy] : [...writtenOn, heldBy];
  return names.map((name) => branches.nameOf(name)).find(Boolean) ?? branches.defaultName;
}

/** `documents` is given for the branch that is checked out, and takes the files that the answer depends on. */
async function threadItems(
  { view, logs }: Job,
  branch: KnownBranch,
  waiting: Waiting[],
  documents?: string[],
): Promise<InboxItem[]> {
  const { workspace } = view;
  const place = async (): Promise<InboxItem[]> => {
    const files = documents ? view : new View(workspace, await commitSnapshot(workspace, branch.tip));
    const byId = new Map(waiting.map((one) => [one.id, one]));
    const placed = await placeThreads(files, await logs.threads(waiting));
    const paths = new Set(placed.flatMap(({ thread, document }) => [document, namedDocument(thread)]));
    for (const path of paths) if (path !== WHOLE_BRANCH) documents?.push(join(workspace.root, path));
    return placed.map((one): InboxItem => {
      const { reason = "open-on-my-branch", message } = byId.get(one.thread.id) ?? {};
      const replied = one.thread.replies.find(({ event }) => event.id === message);
      const [comment, reply] = [presentRoot(one), replied && presentReply(one, replied)];
      const { author, createdAt: at, body } = reply ?? comment;
      return { reason, branch: branch.name, ref: branch.revision, author, at, body, comment, ...(reply && { reply }) };
    });
  };
  if (documents) return place();
  return workspace.cache.through(
    CACHES.inboxBranch(workspace, "threads", branch.name, [branch.revision, branch.tip, waiting]),
    place,
  );
}

async function roundItems(
  { view, me, people, branches }: Job,
  branch: KnownBranch,
  events: RoundEvent[],
): Promise<InboxItem[]> {
  const { workspace } = view;
  const isMe = (person: Author): boolean => people.isSame(person, me);
  const mine = events.filter((event) => (event.type === "verdict" ? isMe(event.by) : event.reviewers.some(isMe)));
  const newest = mine.sort((a, b) => compareTimes(a.at, b.at)).at(-1);
  if (!newest || !branch.isOpen) return [];
  const { name, revision, tip } = branch;
  const [named, trunk] = [branches.tipsOf(newest.against), branches.tipsOf(branches.defaultName)];
  const bases = named.length > 0 ? named : trunk;
  const fork = bases.join() === trunk.join() ? branch.fork : undefined;
  const key = [me, people.text, revision, tip, bases, events.map(({ id }) => id)];
  return workspace.cache.through(CACHES.inboxBranch(workspace, "round", name, key), async () => {
    const commit = fork?.base ?? (await workspace.git.ask(["merge-base", tip, ...bases]));
    if (commit === undefined || commit === tip) return [];
    const commits = once(async () => fork?.commits ?? new Set(await listCommits(workspace.git, [tip, `^${commit}`])));
    const change = once(() => readChange(workspace, commit, tip));
    const names = new Set(events.map((event) => event.branch));
    const round = await selectRound(
      { view, name, names, tip, base: { name: "", commit }, branches: branches.refs, commits, change },
      events,
    );
    const request = openRequests(round, people).find(({ reviewer }) => isMe(reviewer));
    const verdict = standingVerdicts(round, people).find(({ by }) => isMe(by));
    const item = (reason: InboxItem["reason"], author: Author, at: string, body = ""): InboxItem => ({
      reason,
      branch: name,
      ref: revision,
      author: copyAuthor(author),
      at,
      body,
    });
    const hasChanged = verdict && (await isStale(workspace, verdict, await change()));
    if (!request && !hasChanged) return [];
    // A branch that was merged by a squash or a rebase still has commits of its own, until someone deletes it.
    for (const base of new Set(bases))
      if (base !== commit && (await isTakenIn(workspace, { base: commit, ...recordOf(await change()) }, base)))
        return [];
    return [
      ...(request ? [item("review-requested", request.author, request.at, request.body)] : []),
      ...(hasChanged ? [item("changed-since-review", verdict.by, verdict.at, verdict.body)] : []),
    ];
  });
}

function byUrgency(a: InboxItem, b: InboxItem): number {
  return (
    REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason) ||
    compareTimes(a.at, b.at) ||
    compareText(a.comment?.id ?? a.branch, b.comment?.id ?? b.branch)
  );
}

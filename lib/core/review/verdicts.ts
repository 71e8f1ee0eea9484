import { findMergeBase } from "../../git/commits.ts";
import { mergeText } from "../../git/merge-text.ts";
import { findCommit, hashBlob, readBlobs } from "../../git/objects.ts";
import { diffTrees } from "../../git/trees.ts";
import { compareText, compareTimes, groupBy } from "../../model/collections.ts";
import { newestVerdict } from "../../model/events/verdict.ts";
import {
  type Author,
  copyAuthor,
  type ReviewRequestEvent,
  type RoundEvent,
  type VerdictEvent,
} from "../../model/events.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";
import { type Change, isAbsent, underFormerNames } from "./fingerprint.ts";
import type { People } from "./people.ts";
import type { Verifier } from "./signature.ts";
import type { Subject } from "./subject.ts";

/** What one person last said of a branch. */
export interface Verdict {
  id: string;
  author: Author;
  /** `withdrawn` only as the result of withdrawing, and from `wait`. */
  verdict: VerdictEvent["verdict"];
  /** The branch's change is no longer the one that it was given on. */
  stale: boolean;
  /** It is signed by a key that the allowed signers list for its author. */
  verified: boolean;
  body: string;
  at: string;
  branch: string;
  /** The branch's tip at the time. */
  commit?: string;
}

/** A request to one person. */
export interface ReviewRequest {
  id: string;
  reviewer: Author;
  /** Who asked. */
  author: Author;
  body: string;
  at: string;
  branch: string;
}

/** Each person's newest verdict, oldest first. */
export function newestVerdicts(round: readonly RoundEvent[], people: People): VerdictEvent[] {
  const byPerson = groupBy(
    round.filter((event) => event.type === "verdict"),
    ({ by }) => people.keyOf(by),
  );
  return [...byPerson.values()].flatMap((own) => newestVerdict(own) ?? []).sort(byTime);
}

/** Those of the newest verdicts that do not withdraw. */
export function standingVerdicts(round: readonly RoundEvent[], people: People): VerdictEvent[] {
  return newestVerdicts(round, people).filter(({ verdict }) => verdict !== "withdrawn");
}

/** The requests that nobody has withdrawn or repeated, and that their reviewer has not answered. Oldest first. */
export function openRequests(round: readonly RoundEvent[], people: People): ReviewRequest[] {
  const requests = round.filter((event) => event.type === "review-request").sort(byTime);
  const verdicts = standingVerdicts(round, people);
  const open = requests.flatMap((request) =>
    request.reviewers.flatMap((reviewer) => {
      const isReplaced = requests.some(
        ({ seen, reviewers }) => seen.includes(request.id) && reviewers.some((other) => people.isSame(other, reviewer)),
      );
      const isAnswered = verdicts.some(({ id, by }) => people.isSame(by, reviewer) && !request.seen.includes(id));
      return request.withdrawn || isReplaced || isAnswered ? [] : [presentRequest(request, reviewer)];
    }),
  );
  return [...new Map(open.map((request) => [people.keyOf(request.reviewer), request])).values()];
}

export function presentRequest({ id, by, body = "", at, branch }: ReviewRequestEvent, reviewer: Author): ReviewRequest {
  return {
    id,
    reviewer: copyAuthor(reviewer),
    author: copyAuthor(by),
    body,
    at,
    branch,
  };
}

function presentVerdict(event: VerdictEvent, { stale, verified }: Pick<Verdict, "stale" | "verified">): Verdict {
  const { id, by, verdict, body = "", at, branch, commit } = event;
  return {
    id,
    author: copyAuthor(by),
    verdict,
    stale,
    verified,
    body,
    at,
    branch,
    ...(commit && { commit }),
  };
}

export async function judge(subject: Subject, event: VerdictEvent, verify: Verifier): Promise<Verdict> {
  const [stale, key] = await Promise.all([
    isStale(subject.view.workspace, event, await subject.change()),
    verify(event),
  ]);
  return presentVerdict(event, { stale, verified: key !== undefined });
}

export async function isStale(
  workspace: Workspace,
  { change, base, files = {} }: VerdictEvent,
  today: Change,
): Promise<boolean> {
  const lacksFile = Object.keys(files).some((path) => !today.files.has(path));
  const now = base && lacksFile ? underFormerNames(today, await renamesInBase(workspace, base, today.base)) : today;
  if (change !== now.fingerprint) return true;
  // An edit that moves between two places with the same neighbours keeps its fingerprint, so compare the blobs too.
  for (const [path, record] of Object.entries(files)) {
    const [, before = "", after] = record.split(" ");
    const file = now.files.get(path);
    if (!file || file.after === after || isAbsent(file.before)) continue;
    if (file.before === before) return true;
    // The reviewed blob may be gone, but the old base is in the history. Replay today's edit on that, and compare.
    const [ours, ancestor, theirs] = /^[0-9a-f]+$/.test(before)
      ? await readBlobs(workspace.git, [file.after, file.before, before])
      : [];
    const then = ours && ancestor && theirs && (await mergeText(workspace.git, ours, ancestor, theirs));
    if (then?.isClean && (await hashBlob(workspace.git, then.bytes)) !== after) return true;
  }
  return false;
}

/** The former paths of the files that the base has renamed since, by today's. A clean rebase follows those. */
async function renamesInBase({ git }: Workspace, then: string, now: string): Promise<Map<string, string>> {
  const hasMovedOn = then !== now && (await findCommit(git, then)) && (await findMergeBase(git, then, now)) === then;
  const changes = hasMovedOn ? await diffTrees(git, then, now, COMMENTS_DIR) : [];
  return new Map(
    changes.flatMap(({ before, after }) =>
      before && after && before.path !== after.path ? [[after.path, before.path]] : [],
    ),
  );
}

function byTime(a: RoundEvent, b: RoundEvent): number {
  return compareTimes(a.at, b.at) || compareText(a.id, b.id);
}

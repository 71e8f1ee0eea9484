import { listBranchRefs } from "../../../git/branches.ts";
import { listCommits } from "../../../git/commits.ts";
import { findCommit } from "../../../git/objects.ts";
import { upstreamOf } from "../../../git/remote.ts";
import type { Settings } from "../../../git/settings.ts";
import { WHOLE_BRANCH } from "../../../model/anchor.ts";
import { groupBy, once } from "../../../model/collections.ts";
import { type CommentEvent, isRoundEvent, type RoundEvent } from "../../../model/events.ts";
import { foldThread } from "../../../model/fold.ts";
import { readBranches } from "../../read/branch-names.ts";
import { commitSnapshot } from "../../read/commit-snapshot.ts";
import { View } from "../../read/view.ts";
import { placeThreads } from "../../tracking/placing.ts";
import type { Workspace } from "../../workspace.ts";
import { eventsOf, type FiledLine, idOf } from "../line-sets.ts";
import { countRemarks } from "../remark-counts.ts";
import { toRemarks } from "../remarks.ts";
import { publicPart, threadOfLine } from "./lines.ts";

type Opening = CommentEvent | RoundEvent;

/**
 * The unsent lines that would reveal or depend on unpushed work, and so must wait:
 * - the threads, verdicts, requests and reanchors of a branch that the remotes lack, with all that follows in a thread;
 * - the resolve of a suggestion whose edit is not pushed.
 *
 * Without `fetch`, it goes by what was fetched last.
 */
export async function findHeldUnsent(
  workspace: Workspace,
  settings: Settings,
  remotes: readonly string[],
  unsent: readonly FiledLine[],
  { fetch = true } = {},
): Promise<FiledLine[]> {
  const own = unsent.filter(({ path }) => path !== publicPart(path));
  const events = eventsOf(own).map(({ event }) => event);
  const openings = events.filter((event) => event.type === "comment" || isRoundEvent(event));
  // Only these two types are worth reading the journals for.
  const followUps = events.some(({ type }) => type === "reanchor" || type === "status")
    ? await import("./follow-ups.ts")
    : undefined;
  const { moves = [], applied = [] } = followUps?.readFollowUps(workspace, own) ?? {};
  const heads = once(() => listHeads(workspace, fetch ? remotes : []));

  const reasons = new Map<string, string>();
  for (const [id, file] of (await followUps?.findUnpushedEdits(workspace, remotes, heads, applied)) ?? [])
    reasons.set(id, `the suggestion applied to ${file} is not pushed. Push it and sync again, or`);
  for (const { id, branch } of await findUnpublished(workspace, settings, remotes, heads, [...openings, ...moves])) {
    const why = branch ? `'${branch}' is not on ${remotes.join(" or ")}` : "the commit commented on is not pushed";
    const isHere = !branch || (await readBranches(workspace)).refs.some(({ shared }) => shared === branch);
    reasons.set(id, isHere ? `${why}. Push it and sync again, or` : `${why}, nor in this clone. You can`);
  }
  const reasonOf = (one: FiledLine): string | undefined => reasons.get(threadOfLine(one)) ?? reasons.get(idOf(one));
  const held = own.filter(reasonOf);
  for (const [reason, lines] of groupBy(held, reasonOf)) {
    const remarks = toRemarks(eventsOf(lines));
    const message = `held back ${countRemarks(remarks)}, because ${reason} send everything with \`margin sync --all\``;
    if (remarks.length > 0) workspace.warn({ level: "warning", message });
  }
  return held;
}

/** Asks the remotes for their branches, which a single-branch clone has no refs for. */
async function listHeads({ git }: Workspace, remotes: readonly string[]): Promise<{ name: string; tip: string }[]> {
  const heads = [];
  for (const remote of remotes) {
    const { stdout } = await git.run(["ls-remote", "--heads", "--", remote], { mayLeaveDaemon: true });
    for (const [, tip = "", name = ""] of stdout.toString().matchAll(/(\w+)\trefs\/heads\/(.*)/g))
      heads.push({ name, tip });
  }
  return heads;
}

async function findUnpublished(
  workspace: Workspace,
  settings: Settings,
  remotes: readonly string[],
  heads: () => Promise<{ name: string }[]>,
  openings: readonly Opening[],
): Promise<Opening[]> {
  // A branch whose upstream has the same name has been pushed, even if the remote has deleted it since.
  const wasPushed = (branch: string): boolean => {
    const upstream = upstreamOf(settings, branch);
    return upstream?.ref === `refs/heads/${branch}` && remotes.includes(upstream.remote);
  };
  let waiting = openings.filter(({ branch }) => !branch || !wasPushed(branch));
  if (waiting.length === 0) return [];
  const { git } = workspace;
  const pushed = (await listBranchRefs(git)).filter(({ remote = "" }) => remotes.includes(remote));
  const published = new Set(pushed.map(({ name }) => name));
  waiting = waiting.filter(({ branch }) => !branch || !published.has(branch));
  if (waiting.length === 0) return [];

  for (const { name } of await heads()) published.add(name);
  const { refs, defaultName } = await readBranches(workspace);
  const isLocal = (name: string | undefined): boolean => refs.some((ref) => !ref.remote && ref.shared === name);
  // A branch that only another remote has, such as someone's fork, is public already.
  const isForeign = (name: string | undefined): boolean => !isLocal(name) && refs.some((ref) => ref.name === name);
  waiting = waiting.filter(({ branch }) => !branch || !(published.has(branch) || isForeign(branch)));

  // A branch that is gone may have been renamed, merged or squashed. Its thread may go if its commit is pushed, or its
  // passage is on the remote's default branch.
  const commitOf = (event: Opening): string => (isRoundEvent(event) ? event.commit : event.anchor.commit) ?? "";
  const gone = waiting.filter((event) => !isLocal(event.branch) && commitOf(event) !== "");
  const unpushed = new Set(await listCommits(git, [...gone.map(commitOf), ...pushed.map(({ tip }) => `^${tip}`)]));
  const free = new Set<Opening>();
  for (const [commit, events] of groupBy(gone, commitOf))
    if (!unpushed.has(commit) && (await findCommit(git, commit))) for (const event of events) free.add(event);
  const main = pushed.find(({ name }) => name === defaultName);
  const threads = gone.flatMap((event) =>
    event.type === "comment" && event.document !== WHOLE_BRANCH && !free.has(event)
      ? [foldThread("", event.id, [event])]
      : [],
  );
  if (main && threads.length > 0) {
    const placed = await placeThreads(new View(workspace, await commitSnapshot(workspace, main.tip)), threads);
    for (const { thread, location } of placed)
      if (thread.root && (location?.state ?? "exact") === "exact") free.add(thread.root.event);
  }
  return waiting.filter((event) => !free.has(event));
}

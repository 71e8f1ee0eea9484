import { ancestorsAmong } from "../../git/commits.ts";
import type { Git } from "../../git/git.ts";
import { listTree, readBlobs } from "../../git/objects.ts";
import { compareTimes, groupBy } from "../../model/collections.ts";
import { distinctEvents } from "../../model/event-set.ts";
import { isRoundEvent, type RoundEvent } from "../../model/events.ts";
import { BRANCH_LOGS_DIR, isBranchLog } from "../../store/log-paths.ts";
import { parseLog } from "../../store/parse-log.ts";
import type { View } from "../read/view.ts";
import type { Subject } from "./subject.ts";
import { isTakenIn } from "./taken-in.ts";

/** Whether an event counts. With `--signers`, only one with a valid signature does. */
export type Trust = (event: RoundEvent) => Promise<boolean>;

/** The verdicts and requests of every branch. Duplicates are kept, since a forged event can reuse a signed one's id. */
export async function allRoundEvents({ logs }: View): Promise<RoundEvent[]> {
  return (await logs.read(logs.paths().filter(isBranchLog))).flatMap(({ events }) => events.filter(isRoundEvent));
}

/**
 * The verdicts and requests about a branch. They name it, but names are not enough: a name is used again after a merge,
 * a branch is renamed, and in CI it has none.
 */
export async function readRound(subject: Subject, trust?: Trust): Promise<RoundEvent[]> {
  return selectRound(subject, await allRoundEvents(subject.view), trust);
}

/** Like `readRound`, from events that are at hand. */
export async function selectRound(
  subject: Subject,
  events: readonly RoundEvent[],
  trust?: Trust,
): Promise<RoundEvent[]> {
  return (await sortRounds(subject, events, trust)).round;
}

/** The time of the last verdict or request about an earlier branch of this name, which the base has taken in. */
export async function endOfPastRounds(subject: Subject): Promise<string | undefined> {
  const events = (await allRoundEvents(subject.view)).filter(({ branch }) => subject.names.has(branch));
  const { past } = await sortRounds(subject, events);
  return past
    .map(({ at }) => at)
    .sort(compareTimes)
    .at(-1);
}

async function sortRounds(
  subject: Subject,
  events: readonly RoundEvent[],
  trust: Trust = async () => true,
): Promise<{ round: RoundEvent[]; past: RoundEvent[] }> {
  const { view, names, branches, tip, base } = subject;
  const { git } = view.workspace;
  const taken = new Set(names.size > 0 ? branches.map(({ name }) => name) : []);
  const candidates = events.filter(({ branch }) => names.has(branch) || !taken.has(branch));
  if (candidates.length === 0) return { round: [], past: [] };

  const own = await subject.commits();
  const isOnOwnCommit = ({ commit = "" }: RoundEvent): boolean => own.has(commit);
  const doubtful = candidates.filter((event) => !isOnOwnCommit(event));
  const past = await findPast(git, doubtful, base.commit, trust);
  const current = candidates.filter((event) => !past.has(event));

  const strangers = current.filter(({ branch }) => !names.has(branch));
  const [carried, change] = strangers.length > 0 ? await Promise.all([idsAt(git, tip), subject.change()]) : [];
  const isOurs = (event: RoundEvent): boolean =>
    isOnOwnCommit(event) || carried?.has(event.id) === true || event.change === change?.fingerprint;
  const formerNames = new Set(strangers.filter(isOurs).map(({ branch }) => branch));
  const named = current.filter(({ branch }) => names.has(branch) || formerNames.has(branch));
  const round = distinctEvents(await trusted(named, trust));
  const squashed = view.isSide() ? await findSquashed(subject, round, isOnOwnCommit) : [];
  return { round: round.filter((event) => !squashed.includes(event)), past: [...past, ...squashed] };
}

/**
 * The events about a change that was squashed into the base. In the side layout the base gains neither the reviewed
 * commit nor the logs, so it is searched for the change itself.
 */
async function findSquashed(
  { view, base, change }: Subject,
  round: RoundEvent[],
  isOnOwnCommit: (event: RoundEvent) => boolean,
): Promise<RoundEvent[]> {
  const doubtful = round.filter((event) => event.type === "verdict").filter((event) => !isOnOwnCommit(event));
  const merged: RoundEvent[] = [];
  for (const [fingerprint, verdicts] of groupBy(doubtful, (verdict) => verdict.change)) {
    const today = await change();
    if (fingerprint === today.fingerprint) continue;
    for (const verdict of verdicts) {
      // What was merged can be a later version than the one reviewed. A guess must not lift a request for changes.
      const isLoose =
        verdict.verdict === "approved" && !Object.keys(verdict.files ?? {}).some((path) => today.files.has(path));
      if (await isTakenIn(view.workspace, verdict, base.commit, isLoose)) merged.push(verdict);
    }
  }
  return round.filter((event) => merged.some((witness) => witness === event || retires(witness, event)));
}

/**
 * Whether a merged event, the witness, ends an earlier one that it had seen. Anyone who can sign can make up a witness,
 * so it never ends another person's request for changes or withdrawal.
 */
function retires(witness: RoundEvent, event: RoundEvent): boolean {
  const isObjection = event.type === "verdict" && event.verdict !== "approved";
  return witness.seen.includes(event.id) && (!isObjection || witness.by.id === event.by.id);
}

/** Those that are about a change which the base has taken in, and all that came before them. */
async function findPast(git: Git, events: readonly RoundEvent[], base: string, trust: Trust): Promise<Set<RoundEvent>> {
  if (events.length === 0) return new Set();
  const [inBase, merged] = await Promise.all([
    idsAt(git, base),
    ancestorsAmong(
      git,
      events.flatMap(({ commit }) => commit ?? []),
      base,
    ),
  ]);
  const past = new Set(events.filter(({ id, commit = "" }) => inBase.has(id) || merged.has(commit)));
  const left = new Set(events.filter((event) => !past.has(event)).map(({ id }) => id));
  const witnesses = await trusted(
    [...past].filter(({ seen }) => seen.some((id) => left.has(id))),
    trust,
  );
  const isEarlier = (event: RoundEvent): boolean => witnesses.some((witness) => retires(witness, event));
  return new Set([...past, ...events.filter((event) => !past.has(event) && isEarlier(event))]);
}

async function trusted(events: readonly RoundEvent[], trust: Trust): Promise<RoundEvent[]> {
  const kept: RoundEvent[] = [];
  for (const event of events) if (await trust(event)) kept.push(event);
  return kept;
}

/** The ids in the branches' logs that a commit itself holds, whatever the layout. */
async function idsAt(git: Git, commit: string): Promise<Set<string>> {
  const files = await listTree(git, commit, { folder: BRANCH_LOGS_DIR });
  const logs = await readBlobs(
    git,
    files.map(({ blob }) => blob),
  );
  return new Set(logs.flatMap((bytes) => (bytes ? parseLog(bytes).events.map(({ id }) => id) : [])));
}

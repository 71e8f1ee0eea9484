import { type Job, survey } from "./commit-comments.ts";
import { absentHere, eventsOf, type FiledLine, idOf } from "./line-sets.ts";
import { approve, findOutgoing, noteSent } from "./outgoing.ts";
import { toRemarks } from "./remarks.ts";
import { bothRewrote, findCarried, findGained, objectionToReplacing } from "./rewritten.ts";
import { compareWith, fetchAll, type Source } from "./sources.ts";

/** A dry run: it fetches, and stops where the sync would. Only a conflict or the remote's refusal cannot be foreseen. */
export async function rehearse(job: Job, target: Source, sources: readonly Source[]): Promise<void> {
  const { workspace, result, sets, start: head } = job;
  const { added } = await survey(job);
  const held = new Set(job.held.map(idOf));
  const fresh = added.filter((line) => !held.has(idOf(line)));
  result.committed = fresh.length;
  await fetchAll(job, sources);
  let outgoing = head ? await findOutgoing(job, target, sources, head) : { commits: [], lines: [] };
  const received: FiledLine[][] = [];
  for (const source of sources) {
    const { theirs, name } = source;
    if (theirs === undefined) continue;
    const comparison = head === undefined ? undefined : await compareWith(job, source, head, theirs);
    if (comparison?.rewritten === "both") throw bothRewrote(result.branch, name);
    if (comparison?.rewritten === "local") {
      const objection = await objectionToReplacing(job, source.branch, comparison);
      if (objection) throw objection;
      source.isReplaced = true;
      received.push(await findGained(job, comparison));
      continue;
    }
    if (comparison?.rewritten) {
      const { code, lines } = await findCarried(job, name, comparison);
      outgoing = { commits: code, lines };
      result.rewritten = "remote";
    }
    result.pulled += comparison?.incoming.length ?? 0;
    if (comparison?.incoming.length !== 0)
      received.push(await absentHere(workspace, await sets.only([theirs], head ? [head] : [])));
  }
  result.received = toRemarks(eventsOf(received.flat()));
  outgoing = { ...outgoing, lines: [...outgoing.lines, ...fresh] };
  if (await approve(job, target, sources, outgoing)) noteSent(job, target, outgoing);
}

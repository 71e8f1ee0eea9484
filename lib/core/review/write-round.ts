import type { RoundBase } from "../../model/events/round.ts";
import type { RoundEvent } from "../../model/events.ts";
import { checkBody } from "../../model/rules.ts";
import { branchAsDocument } from "../../store/log-paths.ts";
import type { Draft } from "../write/draft.ts";
import type { WriterInput } from "../write/identity.ts";
import type { Subject, SubjectInput } from "./subject.ts";

/** The log that a new verdict or request goes to, and the fields that both have. */
export async function startRoundEvent(
  draft: Draft,
  subject: Subject,
  branch: string,
  round: readonly RoundEvent[],
  input: WriterInput & SubjectInput & { body?: string },
): Promise<{ log: string; fields: RoundBase }> {
  // Outside the side layout this refuses: the event would be left among the files of another branch.
  if (!subject.names.has((await draft.head()).branch ?? "")) await draft.on(input.ref);
  const log = draft.logFor(branchAsDocument(branch));
  const fields: RoundBase = {
    ...(await draft.sign(log, input)),
    body: input.body ? checkBody(input.body) : undefined,
    branch,
    commit: subject.tip,
    base: subject.base.commit,
    against: subject.base.name,
    change: (await subject.change()).fingerprint,
    seen: round.map(({ id }) => id),
  };
  return { log, fields };
}

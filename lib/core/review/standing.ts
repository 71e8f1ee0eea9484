import { findCommit } from "../../git/objects.ts";
import { People } from "./people.ts";
import { readRound } from "./round.ts";
import { type Verifier, verifierFor } from "./signature.ts";
import type { Subject } from "./subject.ts";
import { judge, openRequests, type ReviewRequest, standingVerdicts, type Verdict } from "./verdicts.ts";

/** Where a branch's review stands. */
export interface Standing {
  /** Each person's newest, oldest first. */
  verdicts: Verdict[];
  /** Those that still wait for a verdict. */
  requests: ReviewRequest[];
}

/** `signers` is the path of an allowed-signers file in the base. */
export async function readStanding(subject: Subject, signers?: string): Promise<Standing> {
  const round = await readRound(subject);
  const people = People.here(subject.view.workspace);
  const standing = standingVerdicts(round, people);
  const verify = await verifierOf(subject, signers);
  return {
    verdicts: await Promise.all(standing.map((event) => judge(subject, event, verify))),
    requests: openRequests(round, people),
  };
}

export async function verifierOf(subject: Subject, path: string | undefined): Promise<Verifier> {
  return verifierFor(subject.view.workspace, path === undefined ? undefined : { path, base: await tipOfBase(subject) });
}

/** Not the merge base: a branch that starts from an old commit must not bring back a key that was revoked since. */
export async function tipOfBase({ view, base, branches }: Subject): Promise<string> {
  const named = await findCommit(view.workspace.git, base.name);
  return named ?? branches.find(({ name }) => name === base.name)?.tip ?? base.commit;
}

import { RANGE_FIELD } from "../fields.ts";
import type { Base } from "../read/branch-diff.ts";
import { type ConversationChanges, compareConversations } from "../review/conversation.ts";
import { SIGNERS_FIELD } from "../review/signature.ts";
import { readStanding, type Standing } from "../review/standing.ts";
import { resolveSubject, SUBJECT_FIELDS, splitRange } from "../review/subject.ts";
import type { Operation } from "./operation.ts";

export interface ReviewInput {
  /** `BASE`, `BASE..HEAD` or `..HEAD`. By default, the work tree against the Graphite parent or the default branch. */
  range?: string;
  /** A branch in place of the work tree: the same as the range `..REF`. */
  ref?: string;
  /** An allowed-signers file in the base, to verify verdicts with. By default, git's `gpg.ssh.allowedSignersFile`. */
  signers?: string;
}

export interface Review extends ConversationChanges, Standing {
  base: Base;
  /** Null for the work tree. */
  head: { name: string; commit: string } | null;
}

export const review: Operation<ReviewInput, Review> = {
  name: "review",
  summary: "Summarise the review of a branch: verdicts, and new, answered and resolved threads",
  fields: {
    range: RANGE_FIELD,
    ref: SUBJECT_FIELDS.ref,
    signers: SIGNERS_FIELD,
  },
  async run(draft, { range, ref, signers }): Promise<Review> {
    const [from, to] = splitRange(range, ref);
    const subject = await resolveSubject(draft, { base: from, ref: to });
    const [changes, standing] = await Promise.all([compareConversations(subject), readStanding(subject, signers)]);
    return {
      base: subject.base,
      head: to === undefined ? null : { name: to, commit: subject.tip },
      ...changes,
      ...standing,
    };
  },
};

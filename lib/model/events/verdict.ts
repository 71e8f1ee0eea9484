import { compareText, compareTimes } from "../collections.ts";
import { isRecord, isString, listOf, oneOf, optional } from "../shapes.ts";
import { type EventType, OPTIONAL_TEXT, VERDICTS } from "./base.ts";
import { ROUND, type RoundBase } from "./round.ts";

export interface VerdictEvent extends RoundBase {
  type: "verdict";
  verdict: (typeof VERDICTS)[number];
  /** By path: the fingerprint of the file's diff, and its blob before and after, with spaces between. */
  files?: Record<string, string>;
  /** On an approval: the addresses of those who had committed the code. */
  committers?: string[];
  /** An SSH signature of all the other fields. */
  signature?: string;
}

const ACTIONS = {
  approved: "approved",
  "changes-requested": "requested changes on",
  withdrawn: "withdrew a verdict on",
};

export const VERDICT: EventType<VerdictEvent> = {
  fields: {
    ...ROUND,
    verdict: oneOf(VERDICTS),
    files: optional((value) => isRecord(value) && Object.values(value).every(isString)),
    committers: optional(listOf(isString)),
    signature: OPTIONAL_TEXT,
  },
  told: {
    text: ({ body }) => ({ body }),
    details: ({ verdict, branch }) => ({ verdict, branch }),
    verb: "gave a verdict",
    action: ({ verdict = "withdrawn", branch }) => `${ACTIONS[verdict]} ${branch}`,
  },
};

/** Of one person's verdicts, the one that no other saw. Where several did not see each other, the most wary counts. */
export function newestVerdict(verdicts: readonly VerdictEvent[]): VerdictEvent | undefined {
  const seen = new Set(verdicts.flatMap((verdict) => verdict.seen));
  const unseen = verdicts.filter(({ id }) => !seen.has(id));
  return (unseen.length > 0 ? unseen : [...verdicts])
    .sort(
      (a, b) =>
        VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) ||
        compareTimes(a.at, b.at) ||
        compareText(a.id, b.id),
    )
    .at(-1);
}

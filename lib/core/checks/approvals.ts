import { linesAdded } from "../../git/commits.ts";
import { type CodeCommit, listCodeCommits } from "../../git/writers.ts";
import { type Author, isRoundEvent, type VerdictEvent } from "../../model/events.ts";
import { count } from "../../model/phrases.ts";
import { BRANCH_LOGS_DIR, COMMENTS_DIR } from "../../store/log-paths.ts";
import { parseLog } from "../../store/parse-log.ts";
import { followedTips } from "../read/side.ts";
import { People } from "../review/people.ts";
import { allRoundEvents, selectRound } from "../review/round.ts";
import type { Verifier } from "../review/signature.ts";
import { tipOfBase, verifierOf } from "../review/standing.ts";
import type { Subject } from "../review/subject.ts";
import { isStale, newestVerdicts, standingVerdicts } from "../review/verdicts.ts";
import type { Finding } from "./finding.ts";

const NOUNS = { approved: "approval", "changes-requested": "request for changes", withdrawn: "withdrawal" } as const;

/** The mailmap and the allowed signers are read from the base, so that a branch cannot change who counts. */
export async function findMissingApprovals(
  subject: Subject,
  required: number,
  signers: string | undefined,
): Promise<Finding[]> {
  const { view, base, tip } = subject;
  const { workspace } = view;
  const [people, verify, commits, current, committed] = await Promise.all([
    tipOfBase(subject).then((commit) => People.at(workspace, commit)),
    signers === undefined ? undefined : verifierOf(subject, signers),
    listCodeCommits(workspace.git, base.commit, tip, COMMENTS_DIR),
    allRoundEvents(view),
    // A later commit that takes a verdict out of its log does not undo it.
    linesAdded(
      workspace.git,
      [tip, ...(view.isSide() ? followedTips(workspace).keys() : []), `^${base.commit}`],
      BRANCH_LOGS_DIR,
    ),
  ]);
  const events = [...current, ...parseLog(committed).events.filter(isRoundEvent)];
  const claimed = await selectRound(subject, events);
  const verdicts = standingVerdicts(
    verify
      ? await selectRound(subject, events, async (event) => event.type === "verdict" && !!(await verify(event)))
      : claimed,
    people,
  );

  const findings: Finding[] = [];
  const passOver = ({ id, by, verdict }: VerdictEvent, why: string): void => {
    findings.push({
      code: "uncounted-verdict",
      level: "warning",
      id,
      message: `the ${NOUNS[verdict]} by ${by.id} does not count: ${why}`,
    });
  };
  for (const verdict of newestVerdicts(claimed, people))
    if (verify && !(await verify(verdict)))
      passOver(verdict, `it is not signed by a key that ${signers} lists for them`);
  const counted: Author[] = [];
  for (const verdict of verdicts) {
    const { id, by, body = "" } = verdict;
    if (verdict.verdict === "changes-requested") {
      const message = `${by.id} has requested changes${body && `: ${body.trim().split("\n")[0]?.slice(0, 200)}`}`;
      const hint = "Only its author can lift a request for changes. Ask again with `margin request-review`.";
      findings.push({ code: "changes-requested", level: "error", id, message, hint });
      continue;
    }
    const why = await objectionTo(verdict, { subject, people, verify, commits, counted });
    if (why === undefined) counted.push(by);
    else passOver(verdict, why);
  }
  if (counted.length < required) {
    const message = `the branch has ${counted.length} of ${count(required, "required approval")}`;
    findings.push({
      code: "too-few-approvals",
      level: "error",
      message,
      hint: "Ask with `margin request-review PERSON`.",
    });
  }
  return findings;
}

interface Evidence {
  subject: Subject;
  people: People;
  verify: Verifier | undefined;
  commits: readonly CodeCommit[];
  /** Whose approvals count so far. */
  counted: readonly Author[];
}

async function objectionTo(
  approval: VerdictEvent,
  { subject, people, verify, commits, counted }: Evidence,
): Promise<string | undefined> {
  const isApprover = (person: Author): boolean => people.isSame(person, approval.by);
  const authors = commits.flatMap((commit) => commit.authors);
  if (authors.some(isApprover)) return "they wrote some of the branch's code";
  if (await isStale(subject.view.workspace, approval, await subject.change()))
    return "the change differs from the one that they approved";
  if (counted.some(isApprover)) return "they are counted already";
  if (!verify) return undefined;
  // `git commit --author` can name anyone, so committers are barred too. They are those that the approval recorded:
  // today's would include a reviewer who has rebased the branch since.
  const committers = approval.committers?.map((id) => ({ id, name: id })) ?? [];
  if (committers.some(isApprover)) return "they committed some of the branch's code";
  for (const id of new Set([...authors, ...committers, ...counted].map((person) => person.id)))
    if (await verify(approval, id)) return `its key can also sign as ${id}`;
  return undefined;
}

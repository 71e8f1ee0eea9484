import { listUncommittedEdits } from "../../git/status.ts";
import { listCodeCommits } from "../../git/writers.ts";
import { invalidInput } from "../../model/errors.ts";
import type { VerdictEvent } from "../../model/events.ts";
import { checkBody } from "../../model/rules.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { BODY_FIELD, type Fields } from "../fields.ts";
import { readChange, recordOf } from "../review/fingerprint.ts";
import { People } from "../review/people.ts";
import { keepReviewed } from "../review/reviewed-commit.ts";
import { readRound } from "../review/round.ts";
import { signed, verifierFor } from "../review/signature.ts";
import { requireChange, resolveSubject, SUBJECT_FIELDS, type Subject, type SubjectInput } from "../review/subject.ts";
import { judge, standingVerdicts, type Verdict } from "../review/verdicts.ts";
import { startRoundEvent } from "../review/write-round.ts";
import type { Draft } from "../write/draft.ts";
import { WRITER_FIELDS, type WriterInput } from "../write/identity.ts";
import type { Operation } from "./operation.ts";

export interface VerdictInput extends SubjectInput, WriterInput {
  body?: string;
  /** Takes back your verdict, whichever it is. */
  withdraw?: boolean;
  /** The `fingerprint` of the diff that was read. The verdict is refused if the change is another by now. */
  fingerprint?: string;
}

const FIELDS: Fields<VerdictInput> = {
  body: BODY_FIELD,
  withdraw: { type: "boolean", describe: "Take back your approval or request for changes" },
  fingerprint: {
    type: "string",
    describe: "The fingerprint from `margin diff --json`; fail if the code has changed since",
  },
  ...SUBJECT_FIELDS,
  ...WRITER_FIELDS,
};

export const approve: Operation<VerdictInput, Verdict> = {
  name: "approve",
  summary: "Approve this branch's change",
  fields: FIELDS,
  run: (draft, input) => give(draft, input.withdraw ? "withdrawn" : "approved", input),
};

export const requestChanges: Operation<VerdictInput, Verdict> = {
  name: "request-changes",
  summary: "Ask for changes to this branch, and block its merge",
  fields: FIELDS,
  run: (draft, input) => give(draft, input.withdraw ? "withdrawn" : "changes-requested", input),
};

async function give(draft: Draft, verdict: VerdictEvent["verdict"], input: VerdictInput): Promise<Verdict> {
  const { workspace } = draft;
  const subject = await resolveSubject(draft, input);
  const branch = (verdict === "withdrawn" && subject.name) || (await requireChange(subject, "give a verdict"));
  if (verdict !== "withdrawn") await requireAsRead(subject, input);
  if (verdict === "changes-requested") checkBody(input.body);
  const round = await readRound(subject);
  const { log, fields } = await startRoundEvent(draft, subject, branch, round, input);
  const people = People.here(workspace);
  if (verdict === "withdrawn" && !standingVerdicts(round, people).some(({ by }) => people.isSame(by, fields.by)))
    throw invalidInput(
      `${fields.by.id} has no verdict on '${branch}' to withdraw`,
      "`margin status` shows the verdicts.",
    );
  const commits =
    verdict === "approved"
      ? await listCodeCommits(workspace.git, subject.base.commit, subject.tip, COMMENTS_DIR)
      : undefined;
  if (commits?.some(({ authors }) => authors.some((author) => people.isSame(author, fields.by))))
    workspace.warn({
      level: "hint",
      message: "You wrote some of this branch, so `margin check` will not count your approval.",
    });
  const committers = commits && [...new Set(commits.map(({ committer }) => committer.id))];

  const event = await signed(workspace, {
    ...fields,
    ...recordOf(await subject.change()),
    type: "verdict",
    verdict,
    committers,
  });
  draft.appendOutsideThreads(log, event);
  if (verdict !== "withdrawn") await keepReviewed(workspace, event.by, branch, subject.tip);
  return judge(subject, event, await verifierFor(workspace));
}

/** A verdict is about what is committed, so that must be what the reviewer has before them. */
async function requireAsRead(subject: Subject, { ref, fingerprint }: VerdictInput): Promise<void> {
  const { workspace } = subject.view;
  const [edited, ...others] = ref === undefined ? await listUncommittedEdits(workspace.git, COMMENTS_DIR) : [];
  if (edited !== undefined) {
    throw invalidInput(
      `cannot give a verdict over uncommitted edits to '${edited}'${others.length > 0 ? ` and ${others.length} more` : ""}`,
      "A verdict is about what is committed. Commit the edits or `git stash` them first.",
    );
  }
  if (fingerprint === undefined || fingerprint === (await subject.change()).fingerprint) return;
  // The diff of the work tree also shows the untracked files, which are all that can differ by now.
  const shown = ref === undefined ? await readChange(workspace, subject.base.commit) : undefined;
  if (fingerprint !== shown?.fingerprint)
    throw invalidInput("the change is no longer the one that you read", "Read its diff again.", {
      field: "fingerprint",
    });
  const message = "the diff that you read has untracked files, which are no part of the branch or of your verdict";
  workspace.warn({ level: "warning", message });
}

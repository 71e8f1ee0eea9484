import type { VNode } from "preact";
import type { Verdict } from "../../../core/review/verdicts.ts";
import { WHOLE_BRANCH } from "../../../model/anchor.ts";
import { count } from "../../../model/phrases.ts";
import type { Changes } from "../../../server/changes.ts";
import { app } from "../../state/app.ts";
import { countOpenOn } from "../../state/review.ts";
import { hrefOf } from "../../state/route.ts";
import { useStore } from "../../state/store.ts";
import { Byline } from "../byline.tsx";
import { Stat } from "./file-head.tsx";

/** Above the files: how much there is, and what has been said of it all. */
export function Standing({ changes }: { changes: Changes }): VNode {
  const { files, verdicts, requests, since } = changes;
  const [route, me] = useStore(app, ({ route, overview }) => [route, overview?.author.id] as const);
  const sum = (kind: "added" | "removed"): number => files.reduce((total, file) => total + file[kind], 0);
  const general = countOpenOn(changes, WHOLE_BRANCH);
  const isOvertaken = !route.since && verdicts.some(({ author, stale }) => stale && author.id === me);
  return (
    <div class="standing">
      <p>
        <strong>{count(files.length, "file")}</strong>
        {since && " since your review"} <Stat added={sum("added")} removed={sum("removed")} />
        {general > 0 && (
          <a href={hrefOf({ view: "threads", base: route.base })}>
            {count(general, "open thread")} on the branch as a whole
          </a>
        )}
      </p>
      {verdicts.map((verdict) => (
        <div key={verdict.id} class="person">
          <Byline author={verdict.author} /> <VerdictBadge verdict={verdict} />
        </div>
      ))}
      {requests.map(({ reviewer }) => (
        <div key={reviewer.id} class="person">
          <Byline author={reviewer} /> <span class="badge request">Asked to review</span>
        </div>
      ))}
      {isOvertaken && (
        <p class="note">
          The branch has changed since your verdict.{" "}
          <a href={hrefOf({ view: "changes", base: route.base, since: "review" })}>Show only what changed</a>
        </p>
      )}
      {route.since && !since && (
        <p class="note">You have given no verdict or comment on this branch, so this is the whole change.</p>
      )}
    </div>
  );
}

export function VerdictBadge({ verdict: { verdict, stale, verified } }: { verdict: Verdict }): VNode {
  const isApproval = verdict === "approved";
  return (
    <span class={`badge ${isApproval ? (stale ? "" : "resolved") : "warning"}`}>
      {isApproval ? "Approved" : "Changes requested"}
      {stale && (isApproval ? " an earlier version" : " on an earlier version")}
      {verified && " · signed"}
    </span>
  );
}

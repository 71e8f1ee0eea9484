import type { VNode } from "preact";
import type { InboxItem } from "../../../core/review/inbox.ts";
import type { Markup } from "../../../markdown/markup/nodes.ts";
import { WHOLE_BRANCH } from "../../../model/anchor.ts";
import type { Inbox } from "../../../server/page-data.ts";
import { commentMarkup } from "../../render/comment-markup.ts";
import { drafts } from "../../state/drafts.ts";
import { hrefOf, type Route } from "../../state/route.ts";
import { useStore } from "../../state/store.ts";
import { Age, Byline } from "../byline.tsx";
import { Icon } from "../icon.tsx";
import { PathName } from "../path-name.tsx";

const REASONS: Record<InboxItem["reason"], [label: string, tone: string]> = {
  "review-requested": ["Review requested", "request"],
  "changed-since-review": ["Changed since your review", "changed"],
  mention: ["Mentions you", "request"],
  reply: ["Reply", ""],
  "open-on-my-branch": ["On your branch", ""],
};

export function InboxPage({ inbox: { items, branches } }: { inbox: Inbox }): VNode {
  const drafted = useStore(drafts, ({ byKey }) => [
    ...new Set([...byKey.values()].flatMap(({ subject }) => subject.ref ?? [])),
  ]);
  return (
    <div class="inbox">
      <h2>Waiting for you</h2>
      <div class="rows">
        {items.map((item) => (
          <a key={`${item.reason} ${item.comment?.id ?? item.branch}`} href={hrefOf(routeTo(item))}>
            <div class="head">
              <Byline author={item.author} at={item.at} />
              <span class={`badge ${REASONS[item.reason][1]}`}>{REASONS[item.reason][0]}</span>
            </div>
            {item.body && <p dir="auto">{commentMarkup(item.body).map(wordsOf).join(" ")}</p>}
            <div class="where">
              <Icon name="branch" /> {item.branch}
              {item.comment && item.comment.documentId !== WHOLE_BRANCH && <PathName path={item.comment.documentId} />}
            </div>
          </a>
        ))}
        {drafted.map((ref) => (
          <a key={ref} href={hrefOf({ view: "changes", ref })}>
            <p>You have drafts on {ref}.</p>
          </a>
        ))}
        {items.length + drafted.length === 0 && (
          <p class="quiet">Nothing waits for you on the branches that you have fetched.</p>
        )}
      </div>
      <h2>Branches</h2>
      <div class="rows">
        {branches.map(({ name, ref, isCheckedOut, authors, tip }) => (
          <a key={name} href={hrefOf({ view: "changes", ref: isCheckedOut ? undefined : ref })}>
            <div class="head">
              <strong>
                <Icon name="branch" /> {name}
              </strong>
              {isCheckedOut && <span class="badge">Checked out</span>}
            </div>
            <p dir="auto">{tip.subject}</p>
            <div class="where">
              <bdi>{authors.slice(0, 3).join(", ")}</bdi> <Age at={tip.at} />
            </div>
          </a>
        ))}
        {branches.length === 0 && <p class="quiet">No branch is ahead of the default one.</p>}
      </div>
    </div>
  );
}

/** A row is one link, so a comment in it can have no links or blocks of its own. */
function wordsOf(node: Markup): string {
  if (typeof node === "string") return node;
  return Array.isArray(node) ? node[0] : node.children.map(wordsOf).join("") + (node.tag === "li" ? " " : "");
}

function routeTo({ reason, comment, ref, isCheckedOut }: Inbox["items"][number]): Route {
  const since = reason === "changed-since-review" ? "review" : undefined;
  const view = comment?.documentId === WHOLE_BRANCH ? "threads" : "changes";
  return { view, ref: isCheckedOut ? undefined : ref, since, thread: comment?.id };
}

import type { VNode } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import type { Comment } from "../../../core/results/comment.ts";
import { lineOf, WHOLE_BRANCH } from "../../../model/anchor.ts";
import type { Changes } from "../../../server/changes.ts";
import { app, useMayWrite } from "../../state/app.ts";
import { markRead, marks, newMessages } from "../../state/marks.ts";
import { threadsOn } from "../../state/review.ts";
import { hrefOf } from "../../state/route.ts";
import { useStore } from "../../state/store.ts";
import { startComment } from "../../state/writing.ts";
import { Body } from "../body.tsx";
import { Byline } from "../byline.tsx";
import { Icon } from "../icon.tsx";
import { Frame, NoCards } from "../margin.tsx";
import { PathName } from "../path-name.tsx";
import { useCards } from "../sheet.tsx";
import { VerdictBadge } from "./standing.tsx";

/** Every verdict and thread of the branch in one list. */
export function Conversation({ changes }: { changes: Changes }): VNode {
  const { verdicts, requests, threads, files } = changes;
  const paths = new Set([
    WHOLE_BRANCH,
    ...files.map(({ path }) => path),
    ...threads.map(({ comment }) => comment.documentId),
  ]);
  const [reveal] = useStore(app, (state) => [state.reveal, state.overview] as const);
  const mayWrite = useMayWrite();
  const hasNew = useStore(marks.read, () => threads.some((thread) => newMessages(thread).length > 0));
  useLayoutEffect(() => {
    const card = reveal && document.querySelector<HTMLElement>(".card.active");
    if (reveal?.focus && !document.activeElement?.matches("textarea")) card?.focus({ preventScroll: true });
    card?.scrollIntoView({ block: "nearest" });
  }, [reveal]);
  return (
    <div class="conversation">
      <div class="buttons">
        <button
          type="button"
          class="button"
          disabled={!mayWrite}
          onClick={() => startComment(WHOLE_BRANCH, { type: "document" })}
        >
          <Icon name="comment" /> Comment on the branch
        </button>
        {hasNew && (
          <button type="button" class="button plain" onClick={() => markRead(threads)}>
            Mark all as read
          </button>
        )}
      </div>
      {verdicts.length + requests.length > 0 && <h2>Reviews</h2>}
      {requests.map(({ author, reviewer, at, body }) => (
        <Remark key={reviewer.id} body={body}>
          <Byline author={author} at={at} />
          <span class="badge request">Asked {reviewer.name} to review</span>
        </Remark>
      ))}
      {verdicts.map((verdict) => (
        <Remark key={verdict.id} body={verdict.body}>
          <Byline author={verdict.author} at={verdict.at} />
          <VerdictBadge verdict={verdict} />
        </Remark>
      ))}
      {[...paths].map(
        (path) =>
          (path === WHOLE_BRANCH || threadsOn(changes, path).length > 0) && (
            <Threads key={path} path={path} changes={changes} />
          ),
      )}
      <NoCards
        hasThreads={threads.length > 0}
        hint="Threads on the files and on the branch as a whole are listed here."
      />
    </div>
  );
}

function Remark({ body, children }: { body: string; children: VNode[] }): VNode {
  return (
    <article class="remark">
      <div class="head">{children}</div>
      {body && <Body text={body} path="" />}
    </article>
  );
}

function Threads({ path, changes }: { path: string; changes: Changes }): VNode | null {
  const threads = threadsOn(changes, path);
  const [cards, active] = useCards(useMemo(() => ({ path, threads }), [threads]));
  if (cards.length === 0) return null;
  const where = changes.files.some((file) => file.path === path)
    ? ({ view: "changes", base: app.state.route.base } as const)
    : {};
  return (
    <section>
      <h2>{path === WHOLE_BRANCH ? "The branch as a whole" : <PathName path={path} />}</h2>
      {cards.map((card) => (
        <div key={card.key} class="listed">
          <Frame card={card} isActive={card.key === active} />
          {path !== WHOLE_BRANCH && "comment" in card.content && (
            <a class="place" href={hrefOf({ ...where, document: path, thread: card.key })}>
              {placeOf(card.content.comment)}
            </a>
          )}
        </div>
      ))}
    </section>
  );
}

function placeOf({ removed, location }: Comment): string {
  const line = removed?.lines[0] ?? lineOf(location);
  return line === undefined ? "File" : `Line ${line}`;
}

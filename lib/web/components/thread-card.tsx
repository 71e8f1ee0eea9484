import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Conversation } from "../../core/results/comment.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { count } from "../../model/phrases.ts";
import { app, useMayWrite } from "../state/app.ts";
import { drafts } from "../state/drafts.ts";
import { markRead, marks, newMessages } from "../state/marks.ts";
import { useStore } from "../state/store.ts";
import { copyLink, setStatus } from "../state/thread-actions.ts";
import { editKey, replyKey, startReply } from "../state/writing.ts";
import { Composer } from "./composer.tsx";
import { Icon, IconButton } from "./icon.tsx";
import type { MenuItem } from "./menu.tsx";
import { Message } from "./message.tsx";
import { Passage } from "./passage.tsx";

export function ThreadCard({ thread, isActive }: { thread: Conversation; isActive: boolean }): VNode {
  const { comment, replies: all } = thread;
  const replies = useStore(app, ({ deleting }) => all.filter(({ id }) => !deleting.includes(id)));
  const [isReplying, isEditing] = useStore(drafts, ({ byKey }) => [
    byKey.has(replyKey(comment.id)),
    all.some(({ id }) => byKey.has(editKey(id))),
  ]);
  useStore(app, () => newMessages(thread));
  const fresh = useStore(marks.read, () => newMessages(thread));
  // Messages keep their "New" badge until the reader leaves the card.
  useLayoutEffect(() => (isActive ? () => markRead([thread]) : undefined), [isActive, thread.replies.length]);
  const mayWrite = useMayWrite();
  const isOpen = comment.status === "open";
  const skipped =
    isActive || isEditing || replies.length <= 2 ? 0 : Math.max(0, replies.length - Math.max(1, fresh.length));
  const actions: (MenuItem | false)[] = [
    ["link", "Copy link", () => copyLink(comment)],
    mayWrite &&
      comment.documentId !== WHOLE_BRANCH && [
        "attach",
        "Move to other text",
        () => app.set({ reattaching: comment.id }),
      ],
    mayWrite && isOpen && ["dismiss", "Dismiss", () => setStatus(comment, "dismissed")],
  ];
  const [icon, label] = isOpen ? (["check", "Resolve"] as const) : (["reopen", "Reopen"] as const);
  const toggle = (): Promise<void> => setStatus(comment, isOpen ? "resolved" : "open");
  return (
    <>
      <Passage comment={comment} />
      <Message message={comment} isActive={isActive} isNew={fresh.includes(comment)} actions={actions}>
        {mayWrite && (!isActive || isReplying) && <IconButton icon={icon} label={label} onClick={toggle} />}
      </Message>
      {skipped > 0 && <p class="skipped">{count(skipped, "more reply", "more replies")}</p>}
      {replies.slice(skipped).map((reply) => (
        <Message key={reply.id} message={reply} isActive={isActive} isNew={fresh.includes(reply)} />
      ))}
      {isReplying && <Composer draftKey={replyKey(comment.id)} action="Reply" canResolve={isOpen} />}
      {mayWrite && isActive && !isReplying && (
        <div class="actions">
          <button type="button" class="reply-field" onClick={() => startReply(comment)}>
            Reply…
          </button>
          <button type="button" class="button" onClick={toggle}>
            <Icon name={icon} /> {label}
          </button>
        </div>
      )}
    </>
  );
}

import type { VNode } from "preact";
import type { Comment, Conversation } from "../../core/results/comment.ts";
import { app } from "../state/app.ts";
import { drafts } from "../state/drafts.ts";
import { useStore } from "../state/store.ts";
import { copyLink, setStatus } from "../state/thread-actions.ts";
import { editKey, replyKey, startReply } from "../state/writing.ts";
import { Composer } from "./composer.tsx";
import { IconButton } from "./icon.tsx";
import { Message } from "./message.tsx";
import { Passage } from "./passage.tsx";

export function ThreadCard({
  thread: { comment, replies: all },
  isActive,
}: {
  thread: Conversation;
  isActive: boolean;
}): VNode {
  const replies = useStore(app, ({ deleting }) => all.filter(({ id }) => !deleting.includes(id)));
  const [isReplying, isEditing] = useStore(drafts, ({ byKey }) => [
    byKey.has(replyKey(comment.id)),
    all.some(({ id }) => byKey.has(editKey(id))),
  ]);
  const skipped = isActive || isEditing || replies.length <= 2 ? 0 : replies.length - 1;
  return (
    <>
      <Passage comment={comment} />
      <Message message={comment} isActive={isActive}>
        {comment.status === "open" ? (
          <IconButton icon="check" label="Resolve" onClick={() => setStatus(comment, "resolved")} />
        ) : (
          <IconButton icon="reopen" label="Reopen" onClick={() => setStatus(comment, "open")} />
        )}
      </Message>
      {skipped > 0 && <p class="skipped">{skipped} more replies</p>}
      {replies.slice(skipped).map((reply) => (
        <Message key={reply.id} message={reply} isActive={isActive} />
      ))}
      {isReplying && <Composer draftKey={replyKey(comment.id)} action="Reply" />}
      {isActive && !isReplying && <Actions comment={comment} />}
    </>
  );
}

function Actions({ comment }: { comment: Comment }): VNode {
  return (
    <div class="actions">
      <button type="button" class="reply-field" onClick={() => startReply(comment)}>
        Reply…
      </button>
      {comment.status === "open" && (
        <IconButton icon="dismiss" label="Dismiss" onClick={() => setStatus(comment, "dismissed")} />
      )}
      <IconButton icon="attach" label="Move to other text" onClick={() => app.set({ reattaching: comment.id })} />
      <IconButton icon="link" label="Copy link" onClick={() => copyLink(comment)} />
    </div>
  );
}

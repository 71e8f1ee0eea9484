import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Comment } from "../../core/results/comment.ts";
import { app, useMayWrite } from "../state/app.ts";
import { drafts } from "../state/drafts.ts";
import { useStore } from "../state/store.ts";
import { deleteSoon, keepVersion } from "../state/thread-actions.ts";
import { editKey, startEdit } from "../state/writing.ts";
import { Body } from "./body.tsx";
import { Byline } from "./byline.tsx";
import { Composer } from "./composer.tsx";
import { Menu, type MenuItem } from "./menu.tsx";
import { Suggestion } from "./suggestion.tsx";
import { Tags } from "./tags.tsx";

interface Props {
  message: Comment;
  isActive: boolean;
  isNew: boolean;
  /** Extra items for its menu. `children` go beside its author's name. */
  actions?: (MenuItem | false)[];
  children?: ComponentChildren;
}

export function Message({ message, isActive, isNew, actions = [], children }: Props): VNode {
  const { id, author, createdAt, editedAt, editedBy, deletedBy, body, documentId, placeholder } = message;
  const isDeleting = useStore(app, ({ deleting }) => deleting.includes(id));
  const editing = useStore(drafts, ({ byKey }) => byKey.get(editKey(id))?.subject);
  const [isTagging, setTagging] = useState(false);
  const mayWrite = useMayWrite();
  if (placeholder || isDeleting)
    return (
      <div class="message head">
        <p class="quiet">
          {placeholder === "absent"
            ? "The first comment is not on this branch."
            : `This comment was deleted${deletedBy ? ` by ${deletedBy.name}` : ""}.`}
        </p>
        {children}
        {isActive && actions.length > 0 && <Menu items={actions} />}
      </div>
    );
  const menu: (MenuItem | false)[] = mayWrite
    ? [
        ["edit", "Edit", () => startEdit(message)],
        ["tag", "Add a tag", () => setTagging(true)],
        ...actions,
        ["delete", "Delete", () => deleteSoon(message)],
      ]
    : actions;
  const isOvertaken = editing?.type === "edit" && editing.original !== body;
  return (
    <div class="message">
      <div class="head">
        <Byline author={author} at={createdAt} editedAt={editedAt} />
        {isNew && <span class="badge request">New</span>}
        {children}
        {isActive && !editing && menu.length > 0 && <Menu items={menu} />}
      </div>
      {editedBy && <p class="quiet aside">Edited by {editedBy.name}</p>}
      {isOvertaken && <p class="note">Edited elsewhere since you began. It now says:</p>}
      {(!editing || isOvertaken) && body !== "" && <Body text={body} path={documentId} />}
      {editing && <Composer draftKey={editing.key} action="Save" />}
      <ConcurrentEdits message={message} canChoose={mayWrite} />
      {message.suggestion !== undefined && <Suggestion comment={message} isActive={isActive} />}
      {(message.tags.length > 0 || isTagging) && (
        <Tags
          message={message}
          canRemove={isActive && mayWrite}
          isAdding={isTagging}
          onDone={() => setTagging(false)}
        />
      )}
    </div>
  );
}

function ConcurrentEdits({ message, canChoose }: { message: Comment; canChoose: boolean }): VNode[] | undefined {
  return message.concurrentEdits?.map(({ id, author, body }) => (
    <div key={id} class="note">
      <p>{author.name} edited this at the same time:</p>
      <Body text={body} path={message.documentId} />
      {canChoose && (
        <div class="buttons">
          <button type="button" class="button" onClick={() => keepVersion(message, message.body)}>
            Keep the other
          </button>
          <button type="button" class="button" onClick={() => keepVersion(message, body)}>
            Keep this
          </button>
        </div>
      )}
    </div>
  ));
}

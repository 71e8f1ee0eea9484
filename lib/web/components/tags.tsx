import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Comment } from "../../core/results/comment.ts";
import { closest } from "../render/dom.ts";
import { setTags } from "../state/thread-actions.ts";
import { IconButton } from "./icon.tsx";

interface Props {
  message: Comment;
  canRemove: boolean;
  isAdding: boolean;
  onDone(): void;
}

export function Tags({ message, canRemove, isAdding, onDone }: Props): VNode {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => field.current?.focus({ preventScroll: true }), [isAdding]);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    event.preventDefault();
    const tags = field.current?.value.split(/[\s,]+/).filter((tag) => tag !== "" && !message.tags.includes(tag)) ?? [];
    if (event.key === "Enter" && tags.length > 0) void setTags(message, "tag", tags);
    closest(event.target, ".card")?.focus({ preventScroll: true });
  };
  return (
    <div class="tags">
      {message.tags.map((tag) => (
        <span key={tag} class="chip">
          {tag}
          {canRemove && (
            <IconButton icon="close" label={`Remove the tag ${tag}`} onClick={() => setTags(message, "untag", [tag])} />
          )}
        </span>
      ))}
      {isAdding && (
        <input ref={field} aria-label="New tag" placeholder="tag, then Enter" onKeyDown={onKeyDown} onBlur={onDone} />
      )}
    </div>
  );
}

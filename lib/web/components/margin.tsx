import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Card } from "../passage/cards.ts";
import { closest } from "../render/dom.ts";
import { activate, app, useMayWrite } from "../state/app.ts";
import { EVERY_OPEN_THREAD } from "../state/filter.ts";
import { useStore } from "../state/store.ts";
import { DraftCard } from "./draft-card.tsx";
import { ThreadCard } from "./thread-card.tsx";
import { MANY, useArrangement } from "./use-arrangement.ts";

interface Props {
  path: string;
  cards: readonly Card[];
  active: string | undefined;
  hasThreads: boolean;
}

export function Margin({ path, cards, active, hasThreads }: Props): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const hint = useMayWrite() ? "Select some text and start typing." : "";
  const focused = document.activeElement;

  useLayoutEffect(() => {
    // A card that changes places loses the focus.
    if (focused instanceof HTMLElement && document.activeElement === document.body)
      focused.focus({ preventScroll: true });
  });
  useArrangement(holder, cards, active);

  return (
    <section class="margin" aria-label={`Threads on ${path}`}>
      {cards.length === 0 && <NoCards hasThreads={hasThreads} hint={hint} />}
      <div class={cards.length > MANY ? "cards many" : "cards"} ref={holder}>
        {cards.map((card) => (
          <Frame key={card.key} card={card} isActive={card.key === active} />
        ))}
      </div>
    </section>
  );
}

export function NoCards({ hasThreads, hint }: { hasThreads: boolean; hint: string }): VNode {
  return (
    <p class="invitation">
      <strong>{hasThreads ? "The filter hides every thread" : "No comments yet"}</strong>
      {hasThreads && (
        <button
          type="button"
          class="link-button"
          onClick={() => app.set({ filter: { ...EVERY_OPEN_THREAD, tab: "All" } })}
        >
          Show all threads
        </button>
      )}
      {hint}
    </p>
  );
}

/** Most cards stay as they are when one changes, and are not drawn again. */
export function Frame({ card, isActive }: { card: Card; isActive: boolean }): VNode {
  const { key: id, content, ranges } = card;
  const isOnCode = ranges.length > 0 && ranges.every((range) => closest(range.commonAncestorContainer, "pre, code"));
  const isAfloat = useStore(app, ({ afloat }) => isActive && afloat === id);
  return useMemo(() => {
    const isThread = "comment" in content;
    // Not on a press of the mouse: the card would move away before the release.
    const onFocusIn = ({ target }: FocusEvent): unknown =>
      !isActive && closest(target, ":focus-visible") && app.state.active !== id && activate(id);
    const onClick = ({ target }: MouseEvent): unknown =>
      !isActive && !closest(target, "a, .icon-button, .actions, .buttons, .menu-list") && activate(id);
    return (
      // biome-ignore lint/a11y/useKeyWithClickEvents: by keyboard, focus does the same.
      <article
        class={`card ${isThread ? content.comment.status : "draft"}${isActive ? " active" : ""}${isAfloat ? " afloat" : ""}`}
        data-key={id}
        data-code={isOnCode || undefined}
        tabIndex={-1}
        aria-label={isThread ? `Thread by ${content.comment.author.name}` : "Draft"}
        onFocusIn={onFocusIn}
        onClick={onClick}
      >
        {isThread ? <ThreadCard thread={content} isActive={isActive} /> : <DraftCard subject={content} />}
      </article>
    );
  }, [id, content, isActive, isAfloat, isOnCode]);
}

import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { type Card, cardsFor } from "../passage/cards.ts";
import { paintHighlights } from "../passage/highlights.ts";
import { app, type OpenDocument } from "../state/app.ts";
import { drafts, subjectsHere } from "../state/drafts.ts";
import { useStore } from "../state/store.ts";
import { Margin } from "./margin.tsx";
import { SelectionBar } from "./selection-bar.tsx";
import { Text } from "./text.tsx";

interface Props {
  open: OpenDocument;
  /** A `change` has a margin only while it has cards. */
  kind: "narrow" | "wide" | "change";
  /** What stands above the text, or in its place. */
  children: ComponentChildren;
}

/** A document with its margin. */
export function Sheet({ open, kind, children }: Props): VNode {
  const [cards, active] = useCards(open);
  useLayoutEffect(() => paintHighlights(cards, active), [cards, active]);
  const { rendering } = open;
  const hasMargin = kind !== "change" || cards.length > 0;
  return (
    <div class={`page ${kind}${hasMargin ? "" : " bare"}`}>
      <article class="document" tabIndex={-1} aria-label={open.path}>
        {rendering?.note && <p class="note">{rendering.note}</p>}
        {children}
        {rendering && <Text rendering={rendering} cards={cards} />}
        {rendering && <SelectionBar rendering={rendering} />}
      </article>
      {hasMargin && <Margin path={open.path} cards={cards} active={active} hasThreads={open.threads.length > 0} />}
    </div>
  );
}

/** A document's cards, and the key of the one in front if that is among them. */
export function useCards(open: OpenDocument): [Card[], string | undefined] {
  const hasThread = (id: string | undefined): boolean => open.threads.some(({ comment }) => comment.id === id);
  const subjects = useStore(drafts, (state) =>
    subjectsHere(state).filter(
      (subject) => subject.document === open.path || (subject.type !== "new" && hasThread(subject.thread)),
    ),
  );
  const [filter, active, deleting] = useStore(app, ({ filter, active, deleting }) => {
    const isOwn = hasThread(active) || subjects.some(({ key }) => key === active);
    return [filter, isOwn ? active : undefined, deleting] as const;
  });
  const cards = useMemo(
    () => cardsFor(open, subjects, { filter, active, deleting }),
    [open, subjects, filter, active, deleting],
  );
  return [cards, active];
}

import type { VNode } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { imageTypeOf } from "../../server/image-types.ts";
import { cardsFor } from "../passage/cards.ts";
import { paintHighlights } from "../passage/highlights.ts";
import { imageUrl } from "../state/api.ts";
import { app, type OpenDocument } from "../state/app.ts";
import { drafts } from "../state/drafts.ts";
import { hrefOf } from "../state/route.ts";
import { useStore } from "../state/store.ts";
import { Empty } from "./empty.tsx";
import { Margin } from "./margin.tsx";
import { SelectionBar } from "./selection-bar.tsx";
import { Text } from "./text.tsx";

export function DocumentPage({ open }: { open: OpenDocument }): VNode {
  const [filter, active, deleting] = useStore(app, (state) => [state.filter, state.active, state.deleting] as const);
  const subjects = useStore(drafts, ({ byKey }) =>
    Array.from(byKey.values(), ({ subject }) => subject).filter(
      (subject) =>
        subject.document === open.path ||
        (subject.type !== "new" && open.threads.some(({ comment }) => comment.id === subject.thread)),
    ),
  );
  const cards = useMemo(
    () => cardsFor(open, subjects, { filter, active, deleting }),
    [open, subjects, filter, active, deleting],
  );
  useLayoutEffect(() => paintHighlights(cards, active), [cards, active]);
  const { rendering } = open;
  return (
    <div class={rendering?.isProse === false ? "page wide" : "page"}>
      <article class="document" tabIndex={-1} aria-label={open.path}>
        {rendering?.refusal && <p class="note">Shown as source: {rendering.refusal}.</p>}
        {rendering ? <Text rendering={rendering} cards={cards} /> : <NoText open={open} />}
        {rendering?.text.source === "" && !rendering.base && (
          <Empty title="This file is empty">You can still comment on it as a whole.</Empty>
        )}
        {rendering && <SelectionBar rendering={rendering} />}
      </article>
      <Margin cards={cards} active={active} hasThreads={open.threads.length > 0} />
    </div>
  );
}

function NoText({ open: { path, reason, movedTo, threads } }: { open: OpenDocument }): VNode {
  if (movedTo)
    return (
      <Empty title="This document was renamed">
        It is now <a href={hrefOf({ document: movedTo })}>{movedTo}</a>, and its threads are with it.
      </Empty>
    );
  if (reason && imageTypeOf(path)) return <img class="picture" src={imageUrl(path)} alt={path} />;
  if (reason) return <Empty title="No text to show">This file {reason}. You can comment on it as a whole.</Empty>;
  return (
    <Empty title="No such document">
      It is not in the work tree on this branch, or git ignores it.{threads.length > 0 && " Its threads are kept."}
    </Empty>
  );
}

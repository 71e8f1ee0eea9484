import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { actOn, currentPick, type Picked, selectedRange } from "../passage/selection.ts";
import type { Rendering } from "../render/rendering.ts";
import { app, useMayWrite } from "../state/app.ts";
import { useStore } from "../state/store.ts";
import { Icon } from "./icon.tsx";

interface Shown {
  picked: Picked;
  /** From the corner of the document. */
  left: number;
  top: number;
}

/** What can be done with the selection, just below its end. */
export function SelectionBar({ rendering }: { rendering: Rendering }): VNode | null {
  const shown = useFinishedSelection(rendering);
  const isAttaching = useStore(app, ({ reattaching }) => reattaching !== undefined);
  const mayWrite = useMayWrite();
  if (!shown || !mayWrite) return null;
  const { left, top } = shown;
  // The browser tells of a change to the selection late, so what was drawn may not be what is selected.
  const act = (change: Partial<Picked>, options?: { suggest: boolean }) => (): void => {
    const picked = currentPick();
    if (picked) actOn({ ...picked, ...change }, options);
  };
  return (
    <div
      class="selection-bar"
      role="toolbar"
      aria-label="Selection"
      style={{ "--left": `${left}px`, top: `${top}px` }}
      onMouseDown={(event) => event.preventDefault()}
    >
      <button type="button" onClick={act({})}>
        <Icon name={isAttaching ? "attach" : "comment"} /> {isAttaching ? "Attach here" : "Comment"}
      </button>
      {shown.picked.span && !isAttaching && (
        <>
          <button type="button" onClick={act({}, { suggest: true })}>
            <Icon name="suggest" /> Suggest
          </button>
          <button type="button" title="Comment on the whole source lines" onClick={act({ type: "lines" })}>
            <Icon name="lines" /> Lines
          </button>
        </>
      )}
    </div>
  );
}

/** Nothing while the mouse is still dragging, when the bar would get in its way. */
function useFinishedSelection(rendering: Rendering): Shown | undefined {
  const [shown, setShown] = useState<Shown>();
  useLayoutEffect(() => {
    let isDragging = false;
    const update = (event?: Event): void => {
      if (event?.type === "mousedown") isDragging = rendering.element.contains(event.target as Node);
      if (event?.type === "mouseup" || event?.type === "dragend") isDragging = false;
      const isOwn = !isDragging && rendering.element.contains(getSelection()?.anchorNode ?? null);
      const picked = isOwn ? currentPick() : undefined;
      const end = picked && [...(selectedRange()?.getClientRects() ?? [])].findLast(({ width }) => width > 0);
      const corner = end && rendering.element.closest(".document")?.getBoundingClientRect();
      setShown(picked && end && corner && { picked, left: end.right - corner.left, top: end.bottom - corner.top });
    };
    const listening = new AbortController();
    for (const type of ["selectionchange", "mousedown", "mouseup", "dragend"])
      document.addEventListener(type, update, { signal: listening.signal });
    update();
    return () => listening.abort();
  }, [rendering]);
  return shown;
}

import { closest } from "../render/dom.ts";
import { type Rendering, shownRenderings } from "../render/rendering.ts";
import { topOfView } from "./arrange.ts";
import { selectedRange } from "./selection.ts";

/** Selects the first word in view, for the arrow keys to move from. */
export function selectFirstWord(): void {
  const boxes = [...shownRenderings].map((rendering) => ({
    rendering,
    box: rendering.element.getBoundingClientRect(),
  }));
  const [first] = boxes.filter(({ box }) => box.bottom > topOfView()).sort((a, b) => a.box.top - b.box.top);
  if (!first) return;
  const { map, element } = first.rendering;
  const span = map.firstBelow(topOfView());
  const [range] = span ? map.rangesOf(span) : [];
  closest(element, "[tabindex]")?.focus({ preventScroll: true });
  const selection = getSelection();
  selection?.collapse(range?.startContainer ?? element, range?.startOffset);
  if (selection) selectWord(selection);
}

const ARROWS: Record<string, ["backward" | "forward", "word" | "line"]> = {
  ArrowLeft: ["backward", "word"],
  ArrowRight: ["forward", "word"],
  ArrowUp: ["backward", "line"],
  ArrowDown: ["forward", "line"],
};

/** An arrow selects the next word that way; with Shift it stretches the selection. Says whether the key was one. */
export function moveSelection({ key, shiftKey }: KeyboardEvent, { element }: Rendering): boolean {
  const [selection, arrow, before] = [getSelection(), ARROWS[key], selectedRange()?.cloneRange()];
  if (!selection || !arrow || !before) return false;
  if (shiftKey) selection.modify("extend", ...arrow);
  else {
    if (key === "ArrowRight") selection.collapseToEnd();
    else {
      selection.collapseToStart();
      selection.modify("move", ...arrow);
    }
    selectWord(selection);
  }
  const range = selectedRange();
  if (!range || !element.contains(range.commonAncestorContainer))
    selection.setBaseAndExtent(before.startContainer, before.startOffset, before.endContainer, before.endOffset);
  else keepInView(range.getBoundingClientRect(), arrow[0]);
  return true;
}

/** Takes the next word, without the space before it. */
function selectWord(selection: Selection): void {
  selection.modify("move", "forward", "word");
  selection.modify("move", "backward", "word");
  selection.modify("extend", "forward", "word");
}

const CLEARANCE = 80;

function keepInView({ top, bottom }: DOMRect, direction: "backward" | "forward"): void {
  if (direction === "forward") scrollBy(0, Math.max(0, bottom + CLEARANCE - innerHeight));
  else scrollBy(0, Math.min(0, top - CLEARANCE - topOfView()));
}

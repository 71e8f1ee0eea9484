import { element } from "./dom.ts";

/** The rows or blocks of a change. Only those that show are ever built. */
interface Foldable {
  count: number;
  /** "line" or "block", for the buttons. */
  unit: string;
  /** How many show on either side of a change, and how many more at each click. */
  context: number;
  step: number;
  isChanged(index: number): boolean;
  /** A heading is not shown as context above a fold, where it would seem to head the text below the fold. */
  isHeading?(index: number): boolean;
  build(from: number, to: number): (Node | string)[];
  /** The function or the section that an item is in. */
  scopeOf(index: number): string | undefined;
}

/** Shows the items from one index up to another, with their context. */
type Unfold = (from: number, to: number) => void;

/** Fills `root` with the items that are near a change, and a fold for each run of the others. */
export function foldUnchanged(root: HTMLElement, items: Foldable): Unfold {
  const { count, context, step, unit } = items;
  const folds = new Map<HTMLElement, [from: number, to: number]>();

  /** A run as short as the context is shown, since a fold would take as much room. */
  const hide = (from: number, to: number): (Node | string)[] =>
    to - from <= context ? items.build(from, to) : [foldFor(from, to)];

  const open = (fold: HTMLElement, first: number, after: number): void => {
    const [from, to] = folds.get(fold) ?? [0, 0];
    const [start, end] = [Math.max(from, first), Math.min(to, after)];
    if (start >= end) return;
    folds.delete(fold);
    fold.replaceWith(...hide(from, start), ...items.build(start, end), ...hide(end, to));
  };

  function foldFor(from: number, to: number): HTMLElement {
    const fold = element("div", { class: "fold" });
    folds.set(fold, [from, to]);
    const button = (name: string, text: string, label: string, first: number, after: number): void => {
      const made = element("button", { type: "button", class: name, "aria-label": label, title: label }, text);
      made.addEventListener("click", () => keepingPlace(fold, name, () => open(fold, first, after)));
      fold.append(made);
    };
    const size = to - from;
    if (size > step && from > 0) button("down", `↓ ${step}`, `Show the next ${step} ${unit}s`, from, from + step);
    if (size > step && to < count) button("up", `↑ ${step}`, `Show the previous ${step} ${unit}s`, to - step, to);
    button("all", `${size} unchanged ${unit}s`, `Show ${size} unchanged ${unit}s`, from, to);
    const scope = to < count && items.scopeOf(to);
    if (scope) fold.append(element("span", { class: "scope" }, scope));
    return fold;
  }

  let shownTo = 0;
  for (let index = 0; index < count; index++) {
    if (!items.isChanged(index)) continue;
    const from = Math.max(shownTo, index - context);
    while (index + 1 < count && items.isChanged(index + 1)) index++;
    const to = Math.min(count, index + 1 + (items.isHeading?.(index + 1) ? 0 : context));
    for (const node of [...hide(shownTo, from), ...items.build(from, to)]) root.append(node);
    shownTo = to;
  }
  root.append(...hide(shownTo, count));

  return (from, to) => {
    for (const [fold, [first, after]] of [...folds])
      if (first < to && from < after) open(fold, from - context, to + context);
  };
}

/** What the reader was looking at stays where it is: the text that the new lines lead up to, or else that above them. */
function keepingPlace(fold: HTMLElement, button: string, change: () => void): void {
  const [parent, above, below] = [fold.parentElement, fold.previousElementSibling, fold.nextElementSibling];
  const readsBelow = button === "up" || (button === "all" && fold.getBoundingClientRect().top < innerHeight / 2);
  const fixed = readsBelow ? below : above;
  const top = fixed?.getBoundingClientRect().top;
  change();
  let next = above ? above.nextElementSibling : parent?.firstElementChild;
  let remaining: HTMLElement | null = null;
  for (; next && next !== below; next = next.nextElementSibling) {
    // Its true height is needed now, and not a guess.
    if (next.matches(".part")) next.classList.remove("part");
    remaining ??= next.matches(".fold") ? (next.querySelector(`.${button}`) ?? next.querySelector(".all")) : null;
  }
  (remaining ?? parent?.closest<HTMLElement>("[tabindex]"))?.focus({ preventScroll: true });
  if (fixed && top !== undefined) scrollBy(0, fixed.getBoundingClientRect().top - top);
}

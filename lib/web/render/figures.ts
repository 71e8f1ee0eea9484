import { element } from "./dom.ts";

// Each library is fetched when the first formula or diagram is met. Until then, or if that fails, the source shows.

export function drawFormula(holder: HTMLElement, tex: string, isDisplay: boolean): void {
  import("./math.ts")
    .then(({ typeset }) => typeset(tex, isDisplay))
    .then(
      (formula) => holder.replaceChildren(formula),
      (error: Error) => {
        holder.title = error.message;
      },
    );
}

/** Puts the picture above the source, which is what takes comments. A diagram that changed shows before and after. */
export function drawDiagram(source: HTMLElement, before: string, after: string): HTMLElement {
  const versions =
    before === after
      ? [[after]]
      : [
          [before, "Before"],
          [after, "After"],
        ];
  const details = element("details", { open: "" }, element("summary", {}, "Diagram source"), source);
  const figure = element("div", { class: "diagram", "data-change": source.dataset.change }, details);
  delete source.dataset.change;
  const draw = async ([text = "", label]: string[]): Promise<HTMLElement> => {
    const picture = await (await import("./mermaid.ts")).pictureOf(text);
    return element("figure", {}, ...(label ? [element("figcaption", {}, label)] : []), picture);
  };
  Promise.all(versions.map(draw)).then(
    (pictures) => {
      figure.prepend(element("div", { class: "pictures" }, ...pictures));
      details.toggleAttribute("open", before !== after);
    },
    (error: Error) => figure.prepend(element("p", { class: "note" }, `Not drawn: ${error.message.split("\n")[0]}`)),
  );
  return figure;
}

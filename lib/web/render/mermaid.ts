import mermaid from "mermaid";
import { element } from "./dom.ts";

const FONT = "Arial, Helvetica, sans-serif";

mermaid.initialize({
  startOnLoad: false,
  securityLevel: "strict",
  suppressErrorRendering: true,
  theme: "neutral",
  fontFamily: FONT,
  htmlLabels: false,
  // What a diagram's own settings may not change.
  secure: ["secure", "securityLevel", "startOnLoad", "maxTextSize", "maxEdges", "suppressErrorRendering", "htmlLabels"],
});

// Labels are measured here. The page's policy refuses Mermaid's own styles, so its font is set for it.
const workbench = document.body.appendChild(element("div", { class: "workbench", "aria-hidden": "true" }));
workbench.style.font = `16px ${FONT}`;

let count = 0;
let queue: Promise<unknown> = Promise.resolve();

/** As an image, where the diagram's styles apply, and where nothing in it can run or be fetched. */
export async function pictureOf(source: string): Promise<HTMLElement> {
  const drawing = queue.then(() => mermaid.render(`diagram-${count++}`, source, workbench));
  queue = drawing.catch(() => {}).then(() => workbench.replaceChildren());
  const { svg, diagramType } = await drawing;
  const [, width, height] = /viewBox="\S+ \S+ ([\d.]+) ([\d.]+)"/.exec(svg) ?? [];
  const src = `data:image/svg+xml,${encodeURIComponent(svg.replaceAll("&nbsp;", "\u00a0"))}`;
  const title = /<title[^>]*>([^<]+)/.exec(svg)?.[1];
  return element("img", { src, width, height, alt: title ?? `Diagram: ${diagramType.replace(/-v\d$/, "")}` });
}

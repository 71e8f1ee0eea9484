import katex from "katex";
import fonts from "katex-fonts";
import { element } from "./dom.ts";

// Fonts that are given as bytes are not fetched, so the content security policy need not allow any.
for (const { family, bytes, ...descriptors } of fonts) document.fonts.add(new FontFace(family, bytes, descriptors));

const styled = new Promise((resolve, reject) => {
  const link = element("link", { rel: "stylesheet", href: "/assets/math.css" });
  document.head.append(Object.assign(link, { onload: resolve, onerror: reject }));
});

/** Rejects TeX that does not parse. Commands that link, load or style are not trusted, which is KaTeX's default. */
export async function typeset(tex: string, displayMode: boolean): Promise<HTMLElement> {
  const formula = element("span", { class: "formula" });
  katex.render(tex, formula, { displayMode, strict: false, maxSize: 40 });
  await styled;
  return formula;
}

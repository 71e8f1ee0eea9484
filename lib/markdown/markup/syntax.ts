import type { RootContent } from "hast";
import { common, createLowlight } from "lowlight";
import { once } from "../../model/collections.ts";
import { frontMatterOf } from "../dialect.ts";
import type { Token } from "./tokens.ts";

/** Formats that have no grammar of their own, under the nearest. That of HTML colours scripts and styles too. */
const ALIASES = { xml: ["vue", "svelte", "astro"], json: ["json5", "jsonl", "webmanifest"] };

const grammars = once(() => {
  const lowlight = createLowlight(common);
  lowlight.registerAlias(ALIASES);
  return lowlight;
});

/** Past this, colours would cost seconds. */
const MAX_LENGTH = 200_000;

/** The coloured stretches of some code, in order; none if its language is unknown. */
export function tokenize(language: string, code: string): Token[] {
  if (code.length > MAX_LENGTH || !grammars().registered(language)) return [];
  // Markdown's grammar takes front matter for lists and code.
  const matter = /^(?:md|markdown)$/.test(language) ? frontMatterOf(code) : "";
  const parts = matter
    ? ([
        [matter[0] === "+" ? "toml" : "yaml", matter],
        [language, code.slice(matter.length)],
      ] as const)
    : ([[language, code]] as const);
  const tokens: Token[] = [];
  let offset = 0;
  const visit = (node: RootContent, className: string | undefined): void => {
    if (node.type === "element") {
      const [own] = [node.properties.className].flat();
      for (const child of node.children) visit(child, String(own));
    } else if (node.type === "text") {
      if (className) tokens.push({ start: offset, end: offset + node.value.length, className });
      offset += node.value.length;
    }
  };
  for (const [own, text] of parts) for (const node of grammars().highlight(own, text).children) visit(node, undefined);
  return tokens;
}

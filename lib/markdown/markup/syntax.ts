import type { RootContent } from "hast";
import { common, createLowlight } from "lowlight";
import type { Token } from "./tokens.ts";

const lowlight = createLowlight(common);

/** Past this, colours would cost seconds. */
const MAX_LENGTH = 200_000;

/** The coloured stretches of some code, in order; none if its language is unknown. */
export function tokenize(language: string, code: string): Token[] {
  if (code.length > MAX_LENGTH || !lowlight.registered(language)) return [];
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
  for (const node of lowlight.highlight(language, code).children) visit(node, undefined);
  return tokens;
}

// What the parser and the shortcut past it must read alike.
import type { RenderedText } from "./rendered-text.ts";

/**
 * `extended` is GitHub's Markdown with math, alerts, heading ids and containers. `gfm` has none of those, and takes
 * anything between two first `---` for front matter. It remains because stored anchors count in it.
 */
export type Dialect = "extended" | "gfm";

const FENCED = /^(---|\+\+\+)[ \t]*\n(?:[\s\S]*?\n)??\1[ \t]*(?:\n|$)/;
const FENCED_YAML = /^---[ \t]*\n((?:[\s\S]*?\n)??)(?:---|\.\.\.)[ \t]*(?:\n|$)/;
const KEY = /^(?:[\p{L}\p{N}_$@][^\n:]*(?::[^\s:]+)*|"[^"\n]*"|'[^'\n]*') ?:(?:\s|$)/u;
const LOWER_CASE_KEY = /^[a-z_][\w.-]*:(?:\s|$)/m;
/** A line that goes on from a key, or a comment. */
const REST_OF_YAML = /^(?:$|[\s#\]}]|-(?:\s|$))/;

/** The start of the source that is front matter, with its fences. Empty if there is none. */
export function frontMatterOf(source: string, dialect: Dialect = "extended"): string {
  if (dialect === "gfm" || source[0] === "+") return FENCED.exec(source)?.[0] ?? "";
  const [whole = "", data = ""] = FENCED_YAML.exec(source) ?? [];
  return isData(data) ? whole : "";
}

/** A document may also begin with a rule, and have another further down. */
function isData(text: string): boolean {
  if (KEY.test(text) || /^(?:\{|\s*$)/.test(text)) return true;
  const lines = text.split("\n").slice(0, -1);
  if (!lines.every((line) => REST_OF_YAML.test(line) || KEY.test(line))) return false;
  return !lines.includes("") || LOWER_CASE_KEY.test(text);
}

/** False if `rendered` is sure to be the text of this source in either dialect. */
export function dependsOnDialect(source: string, rendered: RenderedText): boolean {
  return rendered.isExtended === true || frontMatterOf(source) !== frontMatterOf(source, "gfm");
}

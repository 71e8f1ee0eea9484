// Real Markdown, with its HTML, badges and tables: the documentation of the packages that the lock file pins.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const PACKAGES = fileURLToPath(new URL("../../node_modules", import.meta.url));
const NOT_A_MANUAL = /change|history|licen[cs]e|notice/i;
/** Front matter, HTML's comments and tags, pictures, and the addresses and titles of links. */
const UNSHOWN = /^---\n[\s\S]*?\n---|<!--[\s\S]*?-->|<[a-z][^>]*>|!\[[^\]]*\]|\]\([^)]*\)|\]: .*/g;

export interface Passage {
  line: number;
  quote: string;
}

/** Runs of plain words, which read the same in the source and rendered. */
export function passagesOf(text: string): Passage[] {
  const shown = text.replace(UNSHOWN, (hidden) => hidden.replace(/./g, "-"));
  return shown.split("\n").flatMap((line, index) => {
    const quote = /(?<= )(?:[a-z]+ ){5}[a-z]+(?= )/.exec(line)?.[0];
    return quote ? [{ line: index + 1, quote }] : [];
  });
}

/** Documents of 2 to 60 KB. When they run out they repeat, under a first line of their own. */
export function realDocuments(count: number): string[] {
  const texts = readdirSync(PACKAGES, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".md") && !NOT_A_MANUAL.test(path))
    .sort()
    .map((path) => readFileSync(join(PACKAGES, path), "utf8"))
    .filter((text) => text.length > 2000 && text.length < 60_000 && passagesOf(text).length >= 3);
  const distinct = [...new Set(texts)];
  return Array.from({ length: count }, (_, index) => {
    const copy = Math.floor(index / distinct.length);
    return `${copy > 0 ? `Copy ${copy}\n\n` : ""}${distinct[index % distinct.length]}`;
  });
}

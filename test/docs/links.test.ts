import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { toString as textOf } from "mdast-util-to-string";
import { expect, test } from "vitest";
import { parseMarkdown } from "../../lib/markdown/parse.ts";
import { PROJECT } from "../support/sandbox.ts";

const descendants = (node) => [node, ...(node.children ?? []).flatMap(descendants)];
/** As GitHub makes the id of a heading in ASCII. */
const idOf = (heading) =>
  textOf(heading)
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

function readPage(page: string) {
  const nodes = descendants(parseMarkdown(readFileSync(join(PROJECT, page), "utf8")));
  const anchors = nodes.filter(({ type }) => type === "heading").map(idOf);
  const links = nodes
    .filter(({ url }) => url !== undefined && !URL.canParse(url))
    .map(({ url }) => {
      const [file, anchor] = url.split("#");
      return { page, url, anchor, target: file ? posix.join(posix.dirname(page), file) : page };
    });
  return { anchors, links };
}

const docs = readdirSync(join(PROJECT, "docs"), { recursive: true }).filter((name) => name.endsWith(".md"));
const paths = ["README.md", ...docs.map((name) => `docs/${name.replaceAll("\\", "/")}`)];
const pages = new Map(paths.map((path) => [path, readPage(path)]));

test("every relative link in the manual leads to a file, and to a heading if it names one", () => {
  const links = [...pages.values()].flatMap((page) => page.links);
  const broken = links.filter(({ target, anchor }) =>
    anchor ? !pages.get(target)?.anchors.includes(anchor) : !existsSync(join(PROJECT, target)),
  );
  expect(links.length).toBeGreaterThan(pages.size);
  expect(broken.map(({ page, url }) => `${page}: ${url}`)).toEqual([]);
});

test("every page can be reached from the README", () => {
  const reached = new Set(["README.md"]);
  for (const path of reached) for (const { target } of pages.get(path)?.links ?? []) reached.add(target);
  expect(paths.filter((path) => !reached.has(path))).toEqual([]);
});

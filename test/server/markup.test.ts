import { expect, test } from "vitest";
import { markdown } from "../../bench/support/prose.ts";
import { seededRandom } from "../../bench/support/random.ts";
import { tokenize } from "../../lib/markdown/markup/syntax.ts";
import { toMarkup } from "../../lib/markdown/markup/to-markup.ts";
import { renderMarkdown } from "../../lib/markdown/render.ts";

const textsOf = (nodes) => nodes.flatMap((node) => (Array.isArray(node) ? [node] : textsOf(node.children ?? [])));
const outline = (nodes) =>
  nodes.map((node) => (node.tag ? `${node.tag}(${outline(node.children)})` : [node].flat()[0].trim())).join("");

test("the page shows the text that quotes are matched against, each word tied to its source", () => {
  const source = markdown(seededRandom(6), 20_000);
  const texts = textsOf(toMarkup(source, tokenize));
  expect(texts.map(([, start, end]) => source.slice(start, end))).toEqual(texts.map(([text]) => text));
  const withoutSpace = (text) => text.replace(/\s/g, "");
  expect(withoutSpace(texts.map(([text]) => text).join(""))).toBe(withoutSpace(renderMarkdown(source).text));
});

test.each([
  ["<details><summary>a</summary>\n\nb\n\n</details>\n\nc", "details(summary(a)p(b))p(c)"],
  ["<ul><li>a<li>b</ul>", "ul(li(a)li(b))"],
  ["a <b>b\n\nc</b></div>", "p(ab(b))p(c)"],
  ["<form><input>a</form><!-- <b> --><script><b></script>c", "ac"],
  ["> <table>\n> <tr><td>a &amp; b</td></tr>\n> </table>", "blockquote(table(tr(td(a&b))))"],
])("raw HTML: %j", (source, expected) => {
  expect(outline(toMarkup(source))).toBe(expected);
});

test("tags that are never closed do not nest without end", () => {
  expect(JSON.stringify(toMarkup(`${"<div>".repeat(20_000)}words`))).toContain("words");
});

import { expect, test } from "vitest";
import { dependsOnDialect } from "../../lib/markdown/dialect.ts";
import { toMarkup } from "../../lib/markdown/markup/to-markup.ts";
import { renderMarkdown } from "../../lib/markdown/render.ts";

test.each([
  ["math is its source", "Let $a*b*c$ and $\\{x\\}$ hold.", "Let $a*b*c$ and $\\{x\\}$ hold."],
  ["a block of math", "> $$\n> p \\\\\n> - q\n> $$\n\n*x*", "$$\np \\\\\n- q\n$$\nx"],
  ["math that ends on its last line", "$$ a*b*\nc $$", "$$ a*b*\nc $$"],
  ["an alert", "> [!NOTE]\n> *Hi* there\n\n> [!tip]  \n> a\n\n> [!WARNING]\n>\n> b", "Hi there\na\nb"],
  ["heading ids", "# T *x* {#__a__}\n## U { #u .wide }\nV {: #v}\n=", "T x\nU\nV"],
  [
    "containers",
    "::: tip My *title*\nBody\n- a\n:::\n:::note[X]{a=b}\n::: {.b}\nq\n:::\n:::",
    "My title\nBody\na\nX\nq",
  ],
  [
    "a container's attributes",
    "::: tip {no-title}\na\n:::\n::: details B {open}\n:::\n::: tip {{ c }}\n:::",
    "a\nB\n{{ c }}",
  ],
  ["front matter that ends in dots", "---\nt: T\n...\n\nFirst\n\n---\n\nSecond", "First\nSecond"],
  ["a first rule", "---\n\n# Plan\n\nNote: this\n\n---\n\nSecond", "Plan\nNote: this\nSecond"],
  ["slides", "---\n# One\nSome words\n\n---\n# Two", "One\nSome words\nTwo"],
])("%s", (_name, source, text) => {
  const rendered = renderMarkdown(source);
  expect(rendered.text).toBe(text);
  expect(dependsOnDialect(source, rendered)).toBe(true);
});

test.each([
  "It costs $5, or *just* $6. From $5-$10, or 5$ and *then* 6$.",
  "Both $HOME/*a*/$USER, **$** or **$**, $5 or `a$`, [$a](u) or b$.",
  "$$\nnever *closed*\n\n- a\n\n$$",
  "> [!NOTE] on *one* line\n\n> [!OTHER]\n> a\n\n[!NOTE]\nb",
  "# `{#a}`\n# \\{#b}\n# {#c}\n\nd {#e}",
  "::: package.module\n\na ::: b\n\n```\n::: tip\n```",
  "---\ntitle: T\nwrapped badly\n---\na",
  "---\n\n# comment\ntags:\n- a\n---\na",
  "---\n# only a comment\n---\na",
  "---\n---\na",
  "+++\na = 1\n+++\na",
])("%j reads as in plain GFM", (source) => {
  const rendered = renderMarkdown(source);
  expect(rendered).toEqual(renderMarkdown(source, "gfm"));
  expect(dependsOnDialect(source, rendered)).toBe(false);
});

test("a container's attributes leave out its title, or open it", () => {
  expect(toMarkup("::: tip {no-title}\na\n:::\n::: details B {open}\nc\n:::\n")).toMatchObject([
    { tag: "div", children: [{ children: [["a", 19, 20]] }] },
    { tag: "details", attributes: [["open", "true"]] },
  ]);
});

test("a table without bars and a bare address are still read", () => {
  expect(toMarkup("a\n:-\nb\n")).toMatchObject([{ tag: "table" }]);
  expect(toMarkup("ada@example.com")).toMatchObject([{ children: [{ tag: "a" }] }]);
  expect(toMarkup("www.example.com")).toMatchObject([{ children: [{ tag: "a" }] }]);
});

test("the page is given formulas, callouts, ids, languages and the title", () => {
  const source = "---\ntitle: 'A''s'\n---\n## B {#c}\n$x$\n> [!TIP]\n> d\n\n::: details E\n```mermaid\nf\n```\n:::\n";
  expect(toMarkup(source)).toMatchObject([
    { className: "front-matter-title", children: ["A's"], span: { start: 4, end: 17 } },
    { tag: "h2", attributes: [["id", "c"]], children: [["B", 25, 26]] },
    { tag: "p", children: [{ className: "math-inline", tex: "x", children: [["$x$", 32, 35]] }] },
    { className: "callout callout-tip", children: [{ className: "callout-title", children: ["Tip"] }, { tag: "p" }] },
    { tag: "details", children: [{ tag: "summary" }, { tag: "pre", language: "mermaid" }] },
  ]);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { renderMarkdown } from "../../lib/markdown/render.ts";
import { toRenderedSpan, toSourceSpan } from "../../lib/markdown/rendered-text.ts";

// Name, source, rendered text, a part of that text, and the source of that part.
const CASES = [
  ["emphasis", "a **b _c_** ~~d~~", "a b c d", "b c", "b _c"],
  ["link", 'a [b](u "t") c', "a b c", "b c", 'b](u "t") c'],
  ["reference", "[a][r] b\n\n[r]: u", "a b", "a", "a"],
  ["autolinks", "<http://a.b> www.c.de f@g.hi", "http://a.b www.c.de f@g.hi", "b www", "b> www"],
  ["inline code", "a `` `b` `` c", "a `b` c", "`b`", "`b`"],
  ["fenced code", "> ```js x\n> js\n>\n>  b\n> ```", "js\n\n b", "js\n\n b", "js\n>\n>  b"],
  ["empty code", "```\n\n```\na", "a", "a", "a"],
  ["indented code", "    a\n    &amp;\n", "a\n&amp;", "a\n&", "a\n    &"],
  ["table", "|a|b|\n|-|-|\n|c\\|d|`e\\|f`|", "a\tb\nc|d\te|f", "|d\te|", "\\|d|`e\\|"],
  ["entities", "a &amp; &#x1F600; &no;", "a & 😀 &no;", "& 😀", "&amp; &#x1F600;"],
  ["escapes", "\\*a\\* \\b", "*a* \\b", "*a*", "\\*a\\*"],
  ["hard breaks", "a  \nb\\\nc", "a\nb\nc", "b\nc", "b\\\nc"],
  ["prefixes", "> - a\n>   b\nc", "a\nb\nc", "a\nb", "a\n>   b"],
  ["footnote", "a[^1] b\n\n[^1]: c\n    d", "a b\nc\nd", "c\nd", "c\n    d"],
  ["tasks", "- [x] x\n- [ ] *b*", "x\nb", "x\nb", "x\n- [ ] *b"],
  ["headings", "# a #\nb\n==\nc", "a\nb\nc", "b", "b"],
  ["front matter", "---\nt: a\n---\nb", "b", "b", "b"],
  ["image", 'a ![*b* c](u "t") d', "a b c d", "b c", "b* c"],
  ["inline HTML", "a <kbd>b</kbd><br>c<!-- d -->", "a b\nc", "b\nc", "b</kbd><br>c"],
  ["HTML block", '> <p title="x>y">a &lt;\n> b</p><style>c</style>', "a <\nb", "<\nb", "&lt;\n> b"],
  ["a second BOM", "\ufeffa *b*", "a b", "b", "b"],
];

test.each(CASES)("%s", (_name, source, text, part, written) => {
  const rendered = JSON.parse(JSON.stringify(renderMarkdown(source)));
  expect(rendered.text).toBe(text);
  const span = { start: text.indexOf(part), end: text.indexOf(part) + part.length };
  const sourceSpan = toSourceSpan(rendered, span);
  expect(source.slice(sourceSpan.start, sourceSpan.end)).toBe(written);
  expect(toRenderedSpan(rendered, sourceSpan)).toEqual(span);
});

test("lists the blocks that have text", () => {
  const { text, blocks } = renderMarkdown("## a\n\n- b <i>c</i>\n\n<!-- x -->\n\n<p>d</p>\n\n    e\n\nf|g\n-|-");
  expect(blocks.map((block) => [block.type, block.depth, text.slice(block.start, block.end)])).toEqual([
    ["heading", 2, "a"],
    ["paragraph", undefined, "b c"],
    ["html", undefined, "d"],
    ["code", undefined, "e"],
    ["tableRow", undefined, "f\tg"],
  ]);
});

test("a long document reads as its parts do, wherever its links are defined", () => {
  const part =
    "---\n\n[a][far] [b][quoted] [c][fake] d[^n]\n\n```\n\n# e\n\n[fake]: u\n```\n\n- f\n\n  g\n- h\n\n---\n\n";
  const source = `z\n\n${part.repeat(500)}[far]: u\n\n> [quoted]: u\n\n[^n]: note`;
  const rendered = renderMarkdown(source);
  expect(rendered.text).toBe(`z\n${"a b [c][fake] d\n# e\n\n[fake]: u\nf\ng\nh\n".repeat(500)}note`);
  const last = rendered.blocks.at(-1);
  expect(toSourceSpan(rendered, last)).toEqual({ start: source.length - 4, end: source.length });
});

test.each([
  ["size", "a".repeat(2 ** 21 + 1), /larger than 2 MB/],
  ["nested quotes", `${">".repeat(5000)} a`, /100 deep/],
  ["lists on one line", `${"- ".repeat(5000)}a`, /100 deep/],
  ["indented lists", Array.from({ length: 200 }, (_, depth) => `${"  ".repeat(depth)}- a`).join("\n"), /100 deep/],
  ["a run of stars", `${"*".repeat(5000)}a`, /in a row/],
  ["nested images", `${"![".repeat(1000)}a${"](u)".repeat(1000)}`, /images more than 100/],
  ["a long table with HTML", `|a|\n|-|\n${"|<b>|\n".repeat(6000)}`, /5000 rows/],
  ["nested emphasis", `${"*a ".repeat(5000)}${" a*".repeat(5000)}`, /3000 emphasis/],
])("refuses past the limit on %s", (_name, source, message) => {
  expect(() => renderMarkdown(source)).toThrow(
    expect.objectContaining({
      code: 3,
      message: expect.stringMatching(message),
      hint: expect.stringContaining("--line"),
    }),
  );
});

test("marks in code count towards no limit", () => {
  expect(renderMarkdown(`\`\`\`\n${"a[*]\n".repeat(2000)}\`\`\``).blocks).toHaveLength(1);
});

test("every rendered character maps to itself, in order, and back", () => {
  const bits = [
    ..."ab é😀*_`~[]|\\#\t\n",
    "\n\n",
    "\n> ",
    "\n- ",
    "\n    ",
    "\n```\n",
    "](u)",
    "![",
    "&amp;",
    "<b>",
    "\n-|-\n",
    "[x] ",
    "<p>",
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...bits), { maxLength: 40, size: "max" }), (parts) => {
      const source = parts.join("");
      const rendered = renderMarkdown(source);
      let previousEnd = 0;
      for (const { 0: character, index } of rendered.text.matchAll(/\S/gu)) {
        const span = { start: index, end: index + character.length };
        const { start, end } = toSourceSpan(rendered, span);
        expect([character, `\\${character}`, character === "&" && "&amp;"]).toContain(source.slice(start, end));
        expect(start).toBeGreaterThanOrEqual(previousEnd);
        expect(toRenderedSpan(rendered, { start, end })).toEqual(span);
        previousEnd = end;
      }
    }),
    { seed: 1, numRuns: 600 },
  );
});

test("what was rendered before changes neither a document's text nor whether it is past the limit", () => {
  const linked = "<b>A</b> [link].\n\nEnd.\n\nMore.\n";
  expect(renderMarkdown(linked).text).toBe("A [link].\nEnd.\nMore.");
  expect(renderMarkdown(`${linked}\n[link]: /there\n`).text).toBe("A link.\nEnd.\nMore.");

  const heavy = `${"a<".repeat(2000)}\n\nPlain.\n\n`;
  expect(renderMarkdown(heavy).blocks).toHaveLength(2);
  expect(() => renderMarkdown(heavy.repeat(5))).toThrow("more markup");
});

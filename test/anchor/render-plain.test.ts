import fc from "fast-check";
import { expect, test } from "vitest";
import { markdown } from "../../bench/support/prose.ts";
import { seededRandom } from "../../bench/support/random.ts";
import { renderMarkdown, renderSection } from "../../lib/markdown/render.ts";
import { renderPlain } from "../../lib/markdown/render-plain.ts";

const parsed = (source) => renderSection(source, {}).value;

test.each([
  ["generated prose", markdown(seededRandom(1), 6000)],
  [
    "front matter, quotes and nested lists",
    "---\na: b\n---\n# T\n\n> a\n> - b\n\n1. c\n   - d\n\n   ```\n   e\n   ```\n",
  ],
  ["inline marks", "**`a`**, snake_case \\* [b][r] [![c](u)](v) 中**文**字 http://a.b & [x1]\n\n[r]: u\n"],
])("%s needs no parser, and comes out the same", (_name, source) => {
  expect(renderPlain(source)).toEqual(parsed(source));
});

test("whatever is taken by the shortcut comes out as from the parser", () => {
  const prefix = fc.constantFrom("", "", "", "- ", "* ", "1. ", "2. ", "  ", "   ", "> ", "# ", "  - ", "| ", "\t");
  const plain = fc.constantFrom(
    "a",
    "b c",
    " ",
    "é",
    ".",
    "*a*",
    "**b**",
    "_c_",
    "~~d~~",
    "`e`",
    "[r]",
    "[t](u)",
    "\\*",
    "$5",
  );
  const extended = ["$", "$$", "$*a*$", " {#i}", "[!TIP]", ":::", "::: a"];
  const odd = fc.constantFrom(
    ...extended,
    ..."`*_~[]()\\&<|!:#-\t\u00a0",
    "**",
    "](u)",
    "![",
    "www.a.b",
    "a@b.c",
    "[ ] ",
    "&amp;",
  );
  const text = fc.array(fc.oneof({ arbitrary: plain, weight: 4 }, odd), { minLength: 1, maxLength: 5 });
  const line = fc.oneof(
    fc.tuple(prefix, text).map(([start, parts]) => start + parts.join("")),
    fc.constantFrom("", "", "", "```", "  ```", "---", "===", "[r]: u", "|a|b|\n|-|-|", "| |x|", ">", "<div>"),
  );
  let shortcuts = 0;
  fc.assert(
    fc.property(fc.array(line, { minLength: 1, maxLength: 4 }), (lines) => {
      const source = lines.join("\n");
      const [quick, expected] = [renderPlain(source), parsed(source)];
      if (quick) shortcuts++;
      expect(quick ?? renderMarkdown(source)).toEqual(expected);
    }),
    { seed: 1, numRuns: 600 },
  );
  expect(shortcuts).toBeGreaterThan(60);
});

test("a table of plain rows may be of any length", () => {
  expect(renderMarkdown(`|a|\n|-|\n${"|b|\n".repeat(6000)}`).blocks).toHaveLength(6001);
});

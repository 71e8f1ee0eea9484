import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { describeSelection, describeSpan } from "../../lib/anchor/describe/describe.ts";
import { locate, locateUnchanged } from "../../lib/anchor/find/locate.ts";
import { documentOf, marked, noHistory } from "./support.ts";

describe("selecting", () => {
  test.each([
    ["across markup and a wrap", "> a **«b**\n> c» d", { quote: " b  c " }],
    ["within lines", "a\n\n«a»\n\na", { quote: "a", lines: [3, 3] }],
    ["decomposed text", "e\u0301 «cafe\u0301» x", { quote: "café" }],
    ["a decomposed quote", "«한 café»", { quote: "한 café".normalize("NFD") }],
    ["curly quotation marks", "«“it’s”»", { quote: '"it\'s"' }],
    ["straight marks before curly", "it’s «it's»", { quote: "it's" }],
    ["lines", "a\n«  b\nc»\n", { lines: [2, 3] }],
    ["a blank line", "a\n«»\nc", { lines: [2, 2] }],
    ["literal text", "x = «**y**»", { quote: "**y**" }, "a.py"],
  ])("%s", async (_name, expected, selection, path = "a.md") => {
    const document = documentOf(expected.replace(/[«»]/g, ""), path);
    expect(await marked(document, await describeSelection(document, selection))).toBe(expected);
  });

  test("positions are code points of rendered text, and columns are UTF-16 units of source", async () => {
    expect(await describeSelection(documentOf("😀 *b* c"), { quote: "b" })).toEqual({
      sketch: expect.any(String),
      outline: "AAAAD E-3SB AAACD",
      selectors: [
        { type: "TextQuoteSelector", exact: "b", prefix: "😀 ", suffix: " c" },
        { type: "TextPositionSelector", start: 2, end: 3 },
      ],
      in: "rendered",
      lines: [1, 1],
      columns: [5, 6],
      blob: "😀 *b* c",
    });
  });

  test.each([
    [{ quote: "fox" }, "quote matches 2 times in document 'a.md'", "--line: 1, 3"],
    [{ quote: "o", lines: [1, 1] }, "quote matches 2 times", "All are on line 1"],
    [{ quote: "quick browm" }, "quote not found in document 'a.md'", 'line 1: "quick brown"'],
    [{ quote: "**quick** brown" }, "quote not found", 'markup: "quick brown"'],
    [{ quote: "_quick_ brown" }, "quote not found", 'markup: "quick brown"'],
    [{ quote: "hidden" }, "quote not found", "Use --line 3 alone"],
    [{ quote: "quick", lines: [3, 3] }, "quote not found", "--line: 1"],
    [{ quote: "zzzzzz" }, "quote not found", "as they are rendered"],
    [{ quote: " \n" }, "the quote is empty", "whole document"],
    [{ quote: "a".repeat(16_385) }, "limit of 16 KB", "shorter"],
    [{ lines: [2, 4] }, "line 4 is past the end", "last line is 3"],
    [{ lines: [2, 1] }, "not a range", "from 1"],
  ])("refusal %#", async (selection, message, hint) => {
    const document = documentOf("The **quick** brown fox.\n\nA fox <!-- hidden -->\n");
    await expect(describeSelection(document, selection)).rejects.toMatchObject({
      code: 3,
      message: expect.stringContaining(message),
      hint: expect.stringContaining(hint),
    });
  });

  test("lines, and an unchanged document, need no rendering", async () => {
    const quoted = await describeSelection(documentOf("*a*"), { quote: "a" });
    const document = documentOf("*a*", "a.md", { render: () => expect.unreachable() });
    expect(locateUnchanged(document, await describeSelection(document, { lines: [1, 1] }))?.text).toBe("*a*");
    expect(locateUnchanged(document, quoted)?.text).toBe("a");
    expect(locateUnchanged(document, { ...quoted, columns: [2, 9] })).toBeUndefined();
    expect(locateUnchanged(document, { ...quoted, in: "source", columns: [1, 2] })).toBeUndefined();
  });
});

describe("finding again", () => {
  test.each([
    ["rendered", ["", "b c", ""], "a *«b* c»"],
    ["of the source", ["", "*b*", ""], "a «*b*» c"],
    ["from the middle of a word", ["", "ick bro", ""], "The qu«ick bro»wn fox"],
    ["with trimmed context", ["old", "cat", "ran"], "red cat sat, old «cat» ran"],
    ["with straight quotation marks", ["", "it's here", ""], "Yes, «it’s here»."],
    ["edited", ["", "retries three times before it gives up", ""], "It «retries five times before it gives up»."],
    ["that stands twice", ["", "cat", ""], "red cat, old cat", "orphaned"],
    ["that stands twice, with its position", ["", "cat", "", 13], "red cat, old «cat»"],
    ["whose context is gone", ["Nobody had ever seen the ", "cat", " climb that tall tree."], "A cat.", "orphaned"],
  ])("an imported quote %s", async (_name, [prefix, exact, suffix, start], after, expected = after) => {
    const selectors = [{ type: "TextQuoteSelector", exact, prefix, suffix }];
    if (start) selectors.push({ type: "TextPositionSelector", start, end: start + exact.length });
    expect(await marked(documentOf(after.replace(/[«»]/g, "")), { selectors })).toBe(expected);
  });

  test("searching finds the place that was described", async () => {
    const word = fc.constantFrom("a", "*b*", "`c`", "e\u0301", "😀", "&amp;", "[d](u)", "\n", "\n\n> ", "\n- ");
    const mode = fc.constantFrom("rendered", "source", "lines");
    await fc.assert(
      fc.asyncProperty(
        fc.array(word, { minLength: 1, maxLength: 30, size: "max" }),
        fc.nat(),
        fc.nat(),
        mode,
        async (words, one, other, mode) => {
          const source = words.map((text, index) => `w${index} ${text}`).join(" ");
          const [start, end] = [one % source.length, other % source.length].sort((a, b) => a - b);
          fc.pre(/w/.test(source.slice(start, end)));
          const document = documentOf(source);
          const anchor = await describeSpan(document, { start, end }, mode);
          const { prefix, exact, suffix } = anchor.selectors[0];
          expect([prefix, exact, suffix].join(" ")).not.toMatch(/\p{Cs}/u);
          expect(await locate(document, [{ ...anchor, blob: "other" }], noHistory)).toEqual([
            locateUnchanged(document, anchor),
          ]);
        },
      ),
      { seed: 1, numRuns: 400 },
    );
  });
});

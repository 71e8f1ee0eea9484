import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { perform } from "../../lib/core/operations/operation.ts";
import { preview } from "../../lib/core/operations/preview.ts";
import { toDocument } from "../../lib/core/read/document.ts";
import { previewSelection } from "../../lib/core/suggestions/preview.ts";
import { createRepo } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

/** The source with a suggestion in it, as `add` and then `apply` would leave it. Undefined if that is refused. */
async function suggested(path: string, source: string, selection: object, suggest: string) {
  const document = toDocument(path, Buffer.from(source)).text;
  const { line, before, after, refusal } = await previewSelection(document, selection, suggest);
  if (refusal) return undefined;
  const start = source.split("\n", line - 1).reduce((length, one) => length + one.length + 1, 0);
  expect(source.slice(start, start + before.length)).toBe(before);
  return source.slice(0, start) + after + source.slice(start + before.length);
}

test.each([
  ["a.py", "def f():\n    a = 1\n", "    a = 1", "    a = 2", "def f():\n    a = 2\n"],
  ["a.py", "def f():\n    a = 1\n", "    a = 1", "  a = 1", "def f():\n  a = 1\n"],
  ["a.py", "def f():\n    a = 1\n", "    a = 1", "\ta = 2", "def f():\n\ta = 2\n"],
  ["a.py", "a = 1\nb = 2\n", "a = 1\n", "a = 3\n", "a = 3\nb = 2\n"],
  ["a.py", "a = 1\nb = 2\n", "a = 1\n", "", "b = 2\n"],
  ["a.py", "x = 1   \ny = 2\n", "x = 1   ", "x = 1", "x = 1\ny = 2\n"],
  ["a.py", "f(a, b)\n", " b", "b", "f(a,b)\n"],
  ["a.md", "Alpha beta gamma.\n", "beta ", "", "Alpha gamma.\n"],
  ["a.md", "Alpha **beta** gamma.\n", " beta ", " delta ", "Alpha **delta** gamma.\n"],
  ["a.md", "```\nif x:\n    a = 1\n```\n", "    a = 1", "    a = 2", "```\nif x:\n    a = 2\n```\n"],
  [
    "a.md",
    "It’s teh steam&shy;boat — so…\n",
    "It's teh steamboat - so...",
    "It's the steamboat - so...",
    "It’s the steam&shy;boat — so…\n",
  ],
  ["a.txt", "It’s teh\n  end.\n", "It's teh end", "It's the end", "It’s the\n  end.\n"],
])(
  "what is typed alike in quote and suggestion stays: %s %j, %j to %j",
  async (path, source, quote, suggest, wanted) => {
    expect(await suggested(path, source, { quote }, suggest)).toBe(wanted);
  },
);

test.each([
  ["Call `a()` before `b()`.", "a() before b()", "b() before a()", "Call `b()` before `a()`."],
  ["[Old book](1) or [Old docs](2)", "Old book or Old docs", "Old docs or Old book", "[Old docs](2) or [Old book](1)"],
  [
    "**fast code** over *slow code*",
    "fast code over slow code",
    "slow code over fast code",
    "*slow code* over **fast code**",
  ],
  ["Use `a.b` here.", "Use a.b here", "Use a.x or a.b here", "Use a.x or `a.b` here."],
  ["Use `--force` to do so.", "Use --force to do so", "This is not possible", "This is not possible."],
  ["Read [the guide](g) first.", "Read the guide first", "First, install it", "First, install it."],
  ["Edit `a.json` now.", "Edit a.json now", "Done. Then restart", "Done. Then restart."],
  ["See [here](u) for how it works.", "See here for how it works", "See no evil", "See no evil."],
  ["Use `foo` here.", "Use foo here", "Use bar in this place", "Use `bar` in this place."],
  [
    "Read the rest, then [the\nguide](u).",
    "the rest, then the guide",
    "the guide, then the rest",
    "Read [the guide](u), then the\nrest.",
  ],
  ["See [docs](u) here.", "See docs here", "Read more there", "Read [more](u) there."],
  ["- a one\n- b two", "a one\nb two", "b two\na one", undefined],
])("in a rewrite, markup goes with its own words: %j, %j to %j", async (source, quote, suggest, wanted) => {
  expect(await suggested("a.md", source, { quote }, suggest)).toBe(wanted);
});

test("after a one-word suggestion, the source differs in that word alone", async () => {
  // Each @ becomes a word that stands nowhere else, and each % the label of a link that its words define.
  const leaf = fc.constantFrom(
    ...["@", "@ @", "@,", "(@)", "“@”", "@_@", "@*", "<@", "@ & @", "$5 @", "@\n@", "@  \n@", "@\\\n@"],
    ...["`@`", "`@<@>`", "`` @ `@` ``", "`__@__`", "`*@* [@](u)`", "$@*b*c$", "$$@_1$$"],
    ...["\\*@\\*", "\\[@\\]", "&lt;@&gt;", "@&nbsp;@", "&#42;@", "@[^n]", "@<!-- c -->", "@<br>@", "![](i) @"],
    ...["![@ @](i)", "![@][r]", "<https://a.b/@>", "https://a.b/@", "[%]", "[%][]"],
  );
  const wrap = (inner, ...forms: string[]) =>
    fc.tuple(fc.constantFrom(...forms), inner).map(([form, text]) => form.replace("#", () => text));
  const row = (item, maxLength: number) => fc.array(item, { minLength: 1, maxLength }).map((all) => all.join(" "));
  const MARKS = ["*#*", "_#_", "**#**", "__#__", "~~#~~", "<kbd>#</kbd>"];
  const marked = fc.oneof(leaf, wrap(row(leaf, 2), ...MARKS));
  const inline = fc.oneof(marked, wrap(row(marked, 2), ...MARKS, "[#](u)", '[#](<u v> "t")', "[#][r]"));
  const block = fc.constantFrom(
    (text) => text,
    (text) => `- ${text.replaceAll("\n", "\n  ")}\n\n  More.`,
    (text) => `1. [x] ${text.replaceAll("\n", "\n   ")}`,
    (text) => `> [!TIP]\n> ${text.replaceAll("\n", "\n> ")}`,
    (text) => `## ${text.replaceAll("\n", " ")} {#id}`,
    (text) => `::: tip\n${text}\n:::`,
    (text) => `| ${text.replaceAll("\n", " ")} | x |\n|-|-|`,
  );
  const outcomes = { applied: 0, refused: 0 };
  const numbers = fc.array(fc.nat(), { minLength: 3, maxLength: 3 });
  const property = fc.asyncProperty(row(inline, 4), block, numbers, async (template, inBlock, [which, left, right]) => {
    // Four tildes would begin a fence.
    fc.pre(!template.startsWith("~~~"));
    const labels = [];
    let count = 10;
    const text = template.replace(/[@%]/g, (mark) => {
      if (mark === "@") return `w${count++}`;
      labels.push(`w${count++} w${count++}`);
      return labels.at(-1);
    });
    const head = `Before.\n\n${inBlock(text)}\n\n`;
    const tail = `[^n]: Note.\n\n${["r", ...labels].map((label) => `[${label}]: /u\n`).join("")}`;
    const { text: rendered } = await toDocument("a.md", Buffer.from(head + tail)).text.rendered();
    const words = [...rendered.matchAll(/w\d\d/g)];
    const at = which % words.length;
    const [first, last] = [words[left % (at + 1)], words[at + (right % (words.length - at))]];
    const [word, quote] = [words[at][0], rendered.slice(first.index, last.index + 3).replace(/\s+/g, " ")];

    const result = await suggested("a.md", head + tail, { quote }, quote.replace(word, "new"));
    outcomes[result === undefined ? "refused" : "applied"]++;
    if (result === undefined) return;
    // A link that is named by its words keeps the old ones as its label.
    const label = labels.find((one) => one.includes(word));
    const named = label && head.replace(new RegExp(`\\[${label}\\](?:\\[\\])?`), `[${label}][${label}]`);
    expect([head, named].map((one) => one?.replace(word, "new") + tail)).toContain(result);
  });
  await fc.assert(property, { seed: 13, numRuns: Number(process.env.MARGIN_TEST_RUNS ?? 200) });
  expect(outcomes.refused).toBeLessThan(outcomes.applied / 50);
});

describe("in a repository", () => {
  test("show and the preview give the very lines that apply writes", async () => {
    const repo = createRepo({ "a.md": "# T\n\nIt gives `Vec<u8>` at teh end,\nsee [docs](u).\n" });
    const margin = await repo.open();
    const draft = { document: "a.md", quote: "Vec<u8> at teh end, see docs", suggest: "Vec<u8> at the end, see docs" };
    const lines = { line: 3, before: "It gives `Vec<u8>` at teh end,\n", after: "It gives `Vec<u8>` at the end,\n" };
    const workspace = await repo.workspace();
    expect(await perform(workspace, preview, draft)).toEqual(lines);
    const { id } = await margin.add(draft);
    expect(await perform(workspace, preview, { id })).toEqual(lines);
    expect((await margin.show({ id })).preview).toEqual(lines);
    expect((await cli(repo, ["show", id])).stdout).toContain(`  - ${lines.before}  + ${lines.after}`);

    const broken = await margin.add({ document: "a.md", quote: "It", suggest: "# It" });
    expect((await cli(repo, ["show", broken.id])).stdout).toMatch(/\+ # It\n.*cannot be applied: .*would break/s);
    await margin.apply({ id });
    expect(repo.read("a.md")).toBe(`# T\n\n${lines.after}see [docs](u).\n`);
    expect(await margin.show({ id })).not.toHaveProperty("preview");
  });

  test.each([
    [
      "lines",
      "# Fruit\n- aple\n- bananna\n- chery\n- mellon\n",
      (_word, right, line) => ({ line, suggest: `- ${right}` }),
    ],
    ["words of a line", "Buy aple, bananna, chery, mellon.\n", (quote, suggest) => ({ quote, suggest })],
  ])("suggestions on %s are applied one at a time in an uncommitted file", async (_, source, selection) => {
    const repo = createRepo({ "other.md": "Other.\n" });
    repo.write("a.md", source);
    const margin = await repo.open();
    const fixes = Object.entries({ aple: "apple", bananna: "banana", chery: "cherry", mellon: "melon" });
    const ids = [];
    for (const [index, [word, right]] of fixes.entries())
      ids.push((await margin.add({ document: "a.md", ...selection(word, right, index + 2) })).id);
    for (const id of ids) await margin.apply({ id });
    expect(repo.read("a.md")).toBe(fixes.reduce((text, [word, right]) => text.replace(word, right), source));
  });

  test("add takes a line after the name, as list prints it", async () => {
    const repo = createRepo({ "a.py": "x = 1\nx = 2\ny = 3\n", "b:2": "one\ntwo\n", b: "one\ntwo\n" });
    const margin = await repo.open();
    const added = (document: string, more = {}) => margin.add({ document, body: "?", ...more });
    expect(await added("a.py:2")).toMatchObject({ documentId: "a.py", location: { text: "x = 2" } });
    expect(await added("a.py:2-3")).toMatchObject({ location: { text: "x = 2\ny = 3" } });
    expect(await added("a.py:2", { quote: "x" })).toMatchObject({ location: { text: "x", start: { line: 2 } } });
    expect(await added("b:2")).toMatchObject({ documentId: "b:2", location: null });
    await expect(added("a.py:9")).rejects.toThrow("past the end");
    await expect(added("a.py:2", { line: 3 })).rejects.toThrow("names its line already");
    await expect(added("c.py:2")).rejects.toThrow("no such document 'c.py:2'");
  });
});

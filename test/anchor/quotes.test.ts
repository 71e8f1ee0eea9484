import { describe, expect, test } from "vitest";
import { findByFragment } from "../../lib/anchor/describe/by-fragment.ts";
import { describeSelection } from "../../lib/anchor/describe/describe.ts";
import { locate } from "../../lib/anchor/find/locate.ts";
import { toDocument } from "../../lib/core/read/document.ts";

const documentOf = (source: string, path = "a.md") => toDocument(path, Buffer.from(source)).text;
const sourceAt = (document, { start, end }) => document.source.slice(document.offsetAt(start), document.offsetAt(end));

async function selected(source: string, quote: string, path?: string) {
  const document = documentOf(source, path);
  const [location] = await locate(document, [await describeSelection(document, { quote })], async () => []);
  return { line: location.start.line, source: sourceAt(document, location) };
}

describe("a quote is typed as it looks", () => {
  test.each([
    ["a soft hyphen", "A steam&shy;boat sails.", "steamboat", "steam&shy;boat"],
    ["a zero-width space", "A long\u200bname here.", "longname", "long\u200bname"],
    ["a direction mark", "שלום\u200f עולם", "שלום עולם", "שלום\u200f עולם"],
    ["a variation selector", "Mind ⚠\ufe0f the gap.", "Mind ⚠", "Mind ⚠\ufe0f"],
    ["one that only the quote has", "Mind ⚠ the gap.", "⚠\ufe0f the", "⚠ the"],
    ["a no-break space", "Some 5\u00a0km on.", "5 km", "5\u00a0km"],
    ["dashes and an ellipsis", "So 1–2 — or… not", "1-2 -- or...", "1–2 — or…"],
    ["a ligature and guillemets", "The «ﬁle» is", '"file"', "«ﬁle»"],
  ])("%s", async (_, source, quote, expected) => {
    expect((await selected(source, quote)).source).toBe(expected);
  });

  test("in code too, and the very characters come first", async () => {
    expect((await selected("a = 'x\u200by'\n", "'xy'", "a.py")).source).toBe("'x\u200by'");
    expect((await selected("1–2\n\n1-2\n", "1-2")).line).toBe(3);
    await expect(selected("a-b\n", "a--b")).rejects.toThrow("not found");
  });

  test.each([
    "![Make a wish](x.png)\n\nIt is a wish.\n",
    "<p hidden>a wish</p>\n\nIt is a wish.\n",
    "<!-- a wish -->\n\nIt is a wish.\n",
  ])("what a reader cannot see is no second match: %j", async (source) => {
    expect((await selected(source, "a wish")).line).toBe(3);
  });

  test("the description of an image can be quoted, and two visible matches are still two", async () => {
    expect((await selected("![A cat](x.png)\n\nA dog.\n", "A cat")).source).toBe("A cat");
    await expect(selected("![cat](x.png)\n\ncat cat\n", "cat")).rejects.toThrow("matches 2 times");
  });
});

describe("text that plain GFM reads otherwise", () => {
  const grown = (source: string) => documentOf(`${source}\nA new last paragraph.\n`);

  test.each([
    ["Let $a*b*c$ hold.\n", "$abc$", "$a*b*c$"],
    ["Let $\\{x\\}$ hold.\n", "{x}$ hold", "\\{x\\}$ hold"],
    ["$$\np \\\\ q\n$$\n", "p \\ q", "p \\\\ q"],
    ["> [!NOTE]\n> Mind this.\n", "[!NOTE] Mind", "[!NOTE]\n> Mind"],
    ["## Setup {#install}\n", "Setup {#install}", "Setup {#install}"],
    ["::: tip Title\nBody\n:::\n", "::: tip Title", "::: tip Title"],
    ["---\nt: T\n...\n\nOne part.\n\n---\n\nAnother part.\n", "part", "part"],
    ["Let $a*b*c$ hold for *all* of them.\n", "hold", "hold"],
  ])("%j takes %j, and an anchor without a dialect stays exact", async (source, quote, expected) => {
    const stored = await describeSelection(await documentOf(source).inGfm(), { quote });
    expect(stored).not.toHaveProperty("dialect");
    const made = await describeSelection(documentOf(source), { quote });
    expect([made.lines, made.columns]).toEqual([stored.lines, stored.columns]);
    for (const location of await locate(grown(source), [stored, made], async () => [])) {
      expect(location.state).toBe("exact");
      expect(sourceAt(grown(source), location)).toBe(expected);
    }
  });

  test("a formula is quoted as its source, and stays exact", async () => {
    const source = "Let $a*b*c$ hold.\n";
    const anchor = await describeSelection(documentOf(source), { quote: "$a*b*c$" });
    expect(await locate(grown(source), [anchor], async () => [])).toMatchObject([{ state: "exact", text: "$a*b*c$" }]);
  });

  test.each(["install", "setup", "setup-install"])("a link to #%s finds a heading with an id", async (name) => {
    const document = documentOf("Intro\n\n## Setup {#install}\n");
    expect((await findByFragment(document, name)).start).toBe(10);
  });
});

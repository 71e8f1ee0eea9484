import { chmodSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { describeSelection } from "../../lib/anchor/describe/describe.ts";
import { locateUnchanged } from "../../lib/anchor/find/locate.ts";
import { toDocument } from "../../lib/core/read/document.ts";
import { rewrite } from "../../lib/core/suggestions/rewrite.ts";
import { foldThread } from "../../lib/model/fold.ts";
import { comment, toLog } from "../support/events.ts";
import { createRepo, MARGIN, render } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

/** A selection is a quote or a range of lines. */
async function applied(path: string, source: string | Buffer, ...suggestions: [string | number[], string][]) {
  const bytes = Buffer.from(source);
  const { text } = toDocument(path, bytes);
  const threads = [];
  for (const [index, [selection, suggestion]] of suggestions.entries()) {
    const anchor = await describeSelection(
      text,
      Array.isArray(selection) ? { lines: selection } : { quote: selection },
    );
    const event = comment(`s${index}`, { anchor, suggestion });
    threads.push({
      thread: foldThread("log", event.id, [event]),
      document: path,
      location: locateUnchanged(text, anchor),
    });
  }
  return rewrite(text, bytes, threads);
}

describe("a suggestion on rendered Markdown", () => {
  test.each([
    ["The quick fox.", "quick", "slow", "The slow fox."],
    ["The **fox** ran.", "fox", "red fox", "The **red fox** ran."],
    ["The **fox** ran.", "fox", "**dog**", "The **dog** ran."],
    ["The **quick** brown fox.", "quick brown fox", "quick red fox", "The **quick** red fox."],
    ["The **quick** brown fox.", "quick brown", "*slow* red", "The *slow* red fox."],
    ["A **very bold** claim here.", "bold claim", "plain remark", "A **very** plain remark here."],
    ["A claim **very bold** here.", "claim very", "remark so", "A remark so **bold** here."],
    ["A **bold** claim here.", "bold claim", "remark", "A remark here."],
    ["A **one two** and *three four* z.", "two and three", "X", "A **one** X *four* z."],
    ["A ***one two*** three z.", "two three", "X", "A ***one*** X z."],
    ["See [the docs](http://a.b) now.", "docs now", "later", "See [the](http://a.b) later."],
    ["See [the docs](http://a.b) now.", "See the docs", "Read the docs", "Read [the docs](http://a.b) now."],
    ["See [the docs][d] now.\n\n[d]: /x\n", "See the", "Read", "Read [docs][d] now.\n\n[d]: /x\n"],
    ["Run `npm ci` twice.", "ci twice", "once", "Run `npm` once."],
    ["Run `a*b` now.", "a*b", "*a*", "Run `*a*` now."],
    ["Go to https://a.example now.", "a.example", "b.example", "Go to https://b.example now."],
    ["The **fox** ran.", "The fox", "The red fox", "The red **fox** ran."],
    ["The **fox**", "The fox", "The fox ran", "The **fox** ran"],
    ["a **b** c", "b", "", "a  c"],
    ["a **b c** d", "b", "", "a  **c** d"],
    ["a **b c** d", "c", "", "a **b**  d"],
    ["Fish &amp; chips.", "Fish & chips", "Cod & chips", "Cod &amp; chips."],
    ["> one two\n> three four\n", "two three", "2 three", "> one 2\n> three four\n"],
    ["> one two\n> three four\n", "two three", "X", "> one X four\n"],
    ["> one two\n> three four\n", "two three", "three", "> one three four\n"],
    ["> one\n> two\n", "one two", "one\n\ntwo", "> one\n>\n> two\n"],
    ["*one*\n\ntwo\n", "one two", "one\n\n2", "*one*\n\n2\n"],
    ["a **b** c\n", "a b c", "a b c", "a **b** c\n"],
    [
      "Has `Vec<u8>` at teh end, see [d](u).",
      "Has Vec<u8> at teh end, see d.",
      "Has Vec<u8> at the end, see d.",
      "Has `Vec<u8>` at the end, see [d](u).",
    ],
    [
      "Edit teh `__init__.py` \\*x\\* file.",
      "teh __init__.py *x*",
      "the __init__.py *x*",
      "Edit the `__init__.py` \\*x\\* file.",
    ],
    ["Use &lt;name&gt; as teh key.", "<name> as teh key", "<name> as **the** key", "Use &lt;name&gt; as **the** key."],
    ["Use `a` now.", "Use a now", "**Use a now**", "**Use `a` now**."],
    ["A _b_ `c` [d](u) teh.", "A b c d teh", "A *b* `c` d the", "A _b_ `c` [d](u) the."],
    ["See [docs](u).", "See docs.", "See [docs](http://a.b).", "See [docs](http://a.b)."],
    ["See [docs](u).", "See docs.", "See manual!", "See [manual](u)!"],
    ["a [one](u) and [two](v)", "one and two", "two and one", "a [two](v) and [one](u)"],
    [
      "a [one x](u) or else [two y](v)",
      "one x or else two y",
      "two y or else one x",
      "a [two y](v) or else [one x](u)",
    ],
    ["[a b](u) c d", "a b c d", "a x b", "[a x b](u)"],
    ["a [one](u) and two", "one and two", "two and one", "a two and [one](u)"],
    [
      "Run `make` when it is done.",
      "Run make when it is done",
      "When it is done, run make",
      "When it is done, run `make`.",
    ],
    ["Click [here](u) now.", "Click here", "See this", "See [this](u) now."],
    ["**un**kidn `Vec`s", "unkidn Vecs", "unkind Lists", "**un**kind `List`s"],
    ["中**文**字很好", "中文字很好", "中文字不好", "中**文**字不好"],
    ["Let $a*b*c$ hodl.", "$a*b*c$ hodl", "$a*b*d$ hold", "Let $a*b*d$ hold."],
    ["[a b] and [g](g)\n\n[a b]: u\n", "a b and g", "a c and g", "[a c][a b] and [g](g)\n\n[a b]: u\n"],
    ["[a b][] z\n\n[a b]: u\n[c]: v\n", "a b", "c", "[c][a b] z\n\n[a b]: u\n[c]: v\n"],
    ["[ab] z\n\n[ab]: u\n", "ab z", "AB y", "[AB] y\n\n[ab]: u\n"],
    ["Our team[^c] won.\n\n[^c]: N.\n", "team won", "side lost", "Our side[^c] lost.\n\n[^c]: N.\n"],
    ["Our team[^c] won.\n\n[^c]: N.\n", "team won", "win", "Our win[^c].\n\n[^c]: N.\n"],
    ["a <!-- n --> ![](i) b", "a b", "x", "x<!-- n -->![](i)"],
    ["a b <b>c d</b> e", "b c", "X Y", "a X <b>Y d</b> e"],
    ["* Basically it works.\n\n  Fast.\n", "Basically", "", "* it works.\n\n  Fast.\n"],
    ["* Basically\n  it works.\n", "Basically", "", "* it works.\n"],
    ["* **So it** works.\n\n  Fast.\n", "So", "", "* **it** works.\n\n  Fast.\n"],
    ["- a b\n- c d\n", "a b c d", "a c d", "- a\n- c d\n"],
    ["| a b | c |\n|-|-|\n", "a b c", "a c", "| a | c |\n|-|-|\n"],
    ["a teh  \nb", "a teh b", "a the b", "a the  \nb"],
    ["## Teh end {#end}\n", "Teh end", "The finish", "## The finish {#end}\n"],
    ["> [!NOTE]\n> Teh end\n", "Teh", "The", "> [!NOTE]\n> The end\n"],
    ["z\n\n::: tip Teh end\nteh\n:::\n", "Teh end teh", "The end the", "z\n\n::: tip The end\nthe\n:::\n"],
    ["> one two\n", "one", "a\nb", "> a\n> b two\n"],
    ["- one two\n- three\n", "one", "a\nb", "- a\n  b two\n- three\n"],
    ["| a | b |\n|---|---|\n| c | d |\n", "c", "x | y", "| a | b |\n|---|---|\n| x \\| y | d |\n"],
    ["| a | b |\n|---|---|\n| c | d |\n", "c d", "c e", "| a | b |\n|---|---|\n| c | e |\n"],
    ["- one\n- two\n- three\n", "two", "", "- one\n- three\n"],
    ["one\n\n## two\n\nthree\n", "two", "", "one\n\nthree\n"],
    ["one two\n\nthree four\n", "two three", "X", "one X four\n"],
    ["# One\n\ntwo three\n", "One two", "Uno two", "# Uno\n\ntwo three\n"],
    [
      "- a\n  ```\n  if x:\n    go()\n  ```\n",
      "go()",
      "go()\n  stop()",
      "- a\n  ```\n  if x:\n    go()\n    stop()\n  ```\n",
    ],
    [
      "---\ntitle: x\n---\n\nA fact[^1] here.\n\n[^1]: Note.\n",
      "fact here",
      "fact there",
      "---\ntitle: x\n---\n\nA fact[^1] there.\n\n[^1]: Note.\n",
    ],
  ])("%j: %j becomes %j", async (source, quote, suggestion, expected) => {
    expect(String(await applied("a.md", source, [quote, suggestion]))).toBe(expected);
  });

  test.each([
    ["| a | b |\n|---|---|\n| c | d |\n", "c d", "X"],
    ["| a | b |\n|---|---|\n| c | d |\n", "c", "x\ny"],
    ["# One two\n\nthree four\n", "two three", "X"],
    ["a b <b>c d</b> e", "b c", "X"],
    ["one two\n\n<!-- keep -->\n\nthree four\n", "two three", "X"],
    ["a b `c` d", "b", "`x"],
    ["one\n\ntwo\n", "one", "```\nopen"],
    ["one two\n", "one", "# one"],
    ["So - a list\n", "So", ""],
    ["[a] b\n\n[c]: u\n", "a", "c"],
    ["one two\n\n---\n\nthree four\n", "two three", "X"],
    ["a b\n::: tip\nc d\n:::\n", "b c", "X"],
  ])("%j: %j cannot become %j", async (source, quote, suggestion) => {
    await expect(applied("a.md", source, [quote, suggestion])).rejects.toThrow("would break the Markdown");
  });

  test("several are checked together", async () => {
    const result = await applied(
      "a.md",
      "a **b c** d\n\ne\n\nf\n",
      ["b", "x"],
      ["c d", "y"],
      [[3, 3], "# E"],
      ["f", "g"],
    );
    expect(String(result)).toBe("a **x** y\n\n# E\n\ng\n");
  });
});

describe("a suggestion on source", () => {
  const utf16be = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16();
  test.each([
    ["mixed line ends", "a\r\nb\nc\r\nd\n", [2, 3], "x\ny\nz", "a\r\nx\ny\r\nz\r\nd\n"],
    ["CR alone", "a\rb\rc\r", [2, 2], "x\ny", "a\rx\ry\rc\r"],
    ["a suggestion in CRLF", "a\nb\n", [1, 1], "x\r\ny", "x\ny\nb\n"],
    ["no final newline", "a\r\nb", [2, 2], "x\ny", "a\r\nx\r\ny"],
    ["a byte order mark", "\ufeffa\nb\n", [1, 1], "", "\ufeffb\n"],
    ["deleted lines", "a\r\nb\nc\r\n", [2, 2], "", "a\r\nc\r\n"],
    ["a deleted last line", "a\nb", [2, 2], "", "a"],
    ["a quote that is all of its line", "a\n  go();\nb\n", "go();", "", "a\nb\n"],
    ["dollar signs", "a b\n", "b", "$& $1", "a $& $1\n"],
    ["UTF-16", utf16be("a 😀\r\nb\r\n"), "b", "é", utf16be("a 😀\r\né\r\n")],
    ["Windows-1252", Buffer.from("caf\xe9 b\n", "latin1"), "b", "5 €", Buffer.from("caf\xe9 5 \x80\n", "latin1")],
  ])("keeps the file as it is saved: %s", async (_, source, selection, suggestion, expected) => {
    expect(await applied("a.txt", source, [selection, suggestion])).toEqual(Buffer.from(expected));
  });

  test("refuses what Windows-1252 cannot hold", async () => {
    await expect(applied("a.txt", Buffer.from("caf\xe9 b\n", "latin1"), ["b", "→"])).rejects.toThrow("has no '→'");
  });

  test("refuses an overlap, and takes neighbours", async () => {
    await expect(applied("a.txt", "a b c\n", ["a b", "x"], ["b c", "y"])).rejects.toThrow("overlap");
    expect(String(await applied("a.txt", "a\nb\nc", [[2, 2], ""], [[3, 3], ""], [[1, 1], "x"]))).toBe("x");
  });
});

async function suggest(repo, ...args: string[]): Promise<string> {
  return JSON.parse((await cli(repo, ["add", ...args, "--json"])).stdout).id;
}

describe("margin apply", () => {
  test("shows a diff, follows the passage, keeps the mode and resolves", async () => {
    const repo = createRepo({ "run.sh": "echo one\necho two\n" });
    chmodSync(repo.path("run.sh"), 0o755);
    const id = await suggest(repo, "run.sh", "--line", "2", "--suggest", "echo 2");
    expect((await cli(repo, ["show", id])).stdout).toContain("  - echo two\n  + echo 2\n");
    repo.write("run.sh", "set -e\necho one\necho two\n");
    expect(render(await cli(repo, ["apply", id]), [id])).toBe("Applied <id1> on run.sh:3\n");
    expect(repo.read("run.sh")).toBe("set -e\necho one\necho 2\n");
    expect(statSync(repo.path("run.sh")).mode & 0o777).toBe(0o755);
    expect(await cli(repo, ["apply", id])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("resolved already"),
    });
  });

  test("writes nothing if one passage has changed, even after an automatic reanchor", async () => {
    const repo = createRepo({ "a.txt": "one\n", "b.txt": "the limit is ten\n" });
    const ids = [
      await suggest(repo, "a.txt", "--line", "1", "--suggest", "1"),
      await suggest(repo, "b.txt", "--line", "1", "--suggest", "x"),
    ];
    repo.write("b.txt", "the limit is two\n");
    const anchor = await describeSelection(toDocument("b.txt", repo.readBytes("b.txt")).text, { lines: [1, 1] });
    const moved = comment("m", {
      type: "reanchor",
      thread: ids[1],
      seen: [ids[1]],
      document: "b.txt",
      anchor,
      auto: true,
    });
    repo.append(".comments/logs/b.txt.jsonl", toLog([moved]));
    repo.commit();
    expect(await cli(repo, ["apply", ...ids])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("has changed"),
    });
    expect(repo.git("status", "--porcelain")).toBe("");
  });

  test("builds on itself in a batch", async () => {
    const repo = createRepo({ "a.txt": "one\nthese lines stay as they always were\nthe second thing to change\n" });
    const ids = [
      await suggest(repo, "a.txt", "--line", "1", "--suggest", "1\n1.5"),
      await suggest(repo, "a.txt", "--line", "3", "--suggest", "2"),
    ];
    const outcomes = await (await repo.open()).batch(ids.map((id) => ({ op: "apply", id })));
    expect(outcomes.map(({ result }) => result.status)).toEqual(["resolved", "resolved"]);
    expect(repo.read("a.txt")).toBe("1\n1.5\nthese lines stay as they always were\n2\n");
  });

  test("--dry-run gives a patch that git takes, and a terminal no control codes", async () => {
    const files = {
      "a b.txt": "\ufeff\u001b[2J\r\nold",
      "é.txt": Buffer.from("caf\xe9\nold\n", "latin1"),
      "wide.txt": Buffer.from("\ufeffa\r\nold\r\n", "utf16le"),
    };
    const repo = createRepo(files);
    const ids = [];
    for (const path of Object.keys(files)) ids.push(await suggest(repo, path, "--line", "2", "--suggest", "new"));
    repo.commit();
    expect(
      (await cli(repo, ["apply", ...ids, "--dry-run"], { isTTY: true, env: { NO_COLOR: "1" } })).stdout,
    ).not.toContain("\u001b");
    expect(repo.git("status", "--porcelain")).toBe("");

    const piped = repo.run("sh", ["-c", 'node "$0" apply "$@" --dry-run | git apply --index', MARGIN, ...ids]);
    expect(piped.code, piped.stderr).toBe(0);
    const patched = Object.keys(files).map((path) => repo.readBytes(path));
    repo.git("reset", "--hard");
    await cli(repo, ["apply", ...ids]);
    expect(Object.keys(files).map((path) => repo.readBytes(path))).toEqual(patched);
  });
});

import { readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { Draft } from "../../lib/core/write/draft.ts";
import { openDatabase } from "../../lib/exchange/common/sqlite.ts";
import { exportComments } from "../../lib/exchange/export/operation.ts";
import { EXPORT_FORMATS } from "../../lib/exchange/export/request.ts";
import { parseMarkdown } from "../../lib/markdown/parse.ts";
import { cli } from "../support/terminal.ts";
import { FILES, GUIDE, importing, SAMPLES } from "./samples.ts";

async function setUp(files = FILES) {
  const around = await importing(files);
  const { repo, run } = around;
  return {
    ...around,
    say: async (...args) => JSON.parse((await cli(repo, [...args, "--json"])).stdout).id,
    exported: async (format, more = {}) => (await run(exportComments, { format, status: "all", ...more })).contents,
  };
}

async function conversation() {
  const around = await setUp({ ...FILES, "a b#.md": "Soon gone.\n" });
  const { say, repo, bring } = around;
  const id = await say(
    "add",
    "guide",
    "--quote",
    "port first",
    "--suggest",
    "door",
    "-m",
    "SECRET draft",
    "--tag",
    "x",
  );
  const kept = await say("reply", id, "-m", "Kept");
  await say("reply", kept, "-m", "Nested", "--author-id", "bot", "--author-name", "Bot", "--run", "r1");
  await say("edit", id, "-m", "Final", "--tag", "y", "--untag", "x");
  await say("delete", await say("reply", id, "-m", "SECRET reply", "--tag", "SECRET"));
  await say("resolve", id);
  const doomed = await say(
    "add",
    "src/cart.ts",
    "--line",
    "2",
    "--kind",
    "request",
    "-m",
    "SECRET root",
    "--suggest",
    "SECRET",
  );
  await say("reply", doomed, "-m", "Outlives it");
  await say("delete", doomed);
  await say("dismiss", await say("add", "a b#.md", "-m", "Whole"));
  await bring(SAMPLES.opentasks);
  repo.git("rm", "-q", "a b#.md");
  repo.git("commit", "-qm", "Remove");
  return around;
}

test("W3C comes back whole, adds nothing where it came from, and no format holds deleted words", async () => {
  const { repo, all, exported, bring } = await conversation();
  const w3c = await exported("w3c");
  const clone = await importing(repo.shallowClone());
  expect(await clone.bring(w3c)).toMatchObject({ imported: 8, skipped: 0 });
  expect(await clone.all()).toEqual(await all());
  for (const again of [bring, clone.bring])
    expect(await again(w3c)).toMatchObject({ imported: 0, updated: 0, skipped: 0, alreadyPresent: 8 });
  for (const format of ["w3c", "json", "markdown", "html", "csv", "sqlite"]) {
    const text = Buffer.from(await exported(format)).toString();
    expect([text.includes("Outlives it"), text.includes("SECRET")], format).toEqual([true, false]);
  }

  // The copy and the original meet in a merge.
  const before = await all();
  const log = ".comments/logs/docs/guide.md.jsonl";
  repo.append(log, clone.repo.read(log));
  const merged = await importing(repo);
  expect([await merged.all(), merged.warnings]).toEqual([before, []]);
});

test("W3C holds closed threads and memories, unless a filter is given", async () => {
  const { repo, say, run } = await setUp();
  await say("resolve", await say("add", "guide", "-m", "Closed"));
  await say("memory", "add", "--summary", "Kept", "--key", "ports");
  await say("memory", "remove", await say("memory", "add", "--summary", "SECRET"));
  const { contents } = await run(exportComments, { format: "w3c" });
  expect(contents).not.toContain("SECRET");
  const other = await importing();
  expect(await other.bring(contents)).toMatchObject({ imported: 2 });
  expect(await other.bring(contents)).toMatchObject({ imported: 0, alreadyPresent: 2 });
  const memories = async (one) => (await cli(one, ["memory", "list", "--json"])).stdout;
  expect(await memories(other.repo)).toBe(await memories(repo));
  for (const filter of [{ status: "open" }, { document: "guide" }])
    expect((await run(exportComments, { format: "w3c", ...filter })).contents).not.toContain("Kept");
});

test("W3C keeps its ids through a tool that drops the extension, and takes that tool's replies", async () => {
  const { exported, bring, all, say } = await setUp();
  const id = await say("add", "guide", "--quote", "port first", "--suggest", "door", "--tag", "x", "-m", "Why?");
  const [{ "git-margin": _, ...plain }] = JSON.parse(await exported("w3c")).first.items;
  const items = [plain, { id: "urn:x:1", motivation: "replying", bodyValue: "Because.", target: plain.id }];
  expect(await bring(items)).toMatchObject({ imported: 1, alreadyPresent: 1, updated: 0 });
  const other = await importing();
  await other.bring(items);
  const [{ comment }] = await all();
  const { author, body, kind, tags, suggestion, location, createdAt } = comment;
  expect(await other.all()).toMatchObject([
    { comment: { id, author, body, kind, tags, suggestion, location, createdAt }, replies: [{ body: "Because." }] },
  ]);
});

test("W3C goes where --map says", async () => {
  const { exported, say } = await setUp();
  await say("add", "guide", "--quote", "Ship", "-m", "When?");
  const other = await importing({ "docs/guide.md": "Ship it.\n", "manual/guide.md": GUIDE });
  await other.bring(await exported("w3c"), { map: "docs=manual" });
  expect(await other.all()).toMatchObject([{ comment: { documentId: "manual/guide.md", location: { text: "Ship" } } }]);
});

test("no cell of a CSV can become a formula", async () => {
  const { exported, say } = await setUp();
  for (const body of ["=1+1", " +1", "@x", "-1", "\t1", "a;=1", 'say "hi",\n=2']) await say("add", "guide", "-m", body);
  const csv = await exported("csv");
  for (const cell of [",'=1+1,", ",' +1,", ",'@x,", ",'-1,", `,"'\t1",`, ',"a;=1",', ',"say ""hi"",\n=2",'])
    expect(csv).toContain(cell);
});

test("SQLite has plain tables", async () => {
  const { exported, bring } = await setUp();
  await bring(SAMPLES.opentasks);
  const database = await openDatabase(await exported("sqlite"));
  const query =
    "SELECT body, start_line, status, tag, type FROM comments JOIN tags ON comment_id = id JOIN links USING (thread_id)";
  expect(database.exec(query)[0].values).toEqual([["Which café?", 6, "resolved", "needs-work", "blocks"]]);
});

test("HTML marks the passages, and holds nothing that runs or loads", async () => {
  const hostile =
    "<script>alert(1)</script>\n\n<img src=x onerror=alert(1)> ![pic](https://example.com/a.png) [go](javascript:alert(1))";
  const { exported, say } = await setUp({
    ...FILES,
    "x.md": `> A &amp; \\*b\n> and **bold** c\n\n\`\`\`js\njs();\n\`\`\`\n\n${hostile}\n`,
  });
  await say("add", "x.md", "--quote", "*b and bo", "-m", hostile, "--author-id", "x", "--author-name", "<script>");
  await say("add", "x.md", "--quote", "js", "-m", "Code");
  await say("add", "src/cart.ts", "--quote", "price", "-m", "Source");
  const html = await exported("html");
  const marked = Array.from(html.matchAll(/<mark><a [^>]+>([^<]*)/g), ([, text]) => text);
  expect(marked).toEqual(["price", "*b\nand ", "bo", "js"]);
  expect(
    html.match(/<[a-z][^>]*>/g).filter((tag) => /^<(script|img|link|iframe)|\s(src|on\w+)=|javascript:/.test(tag)),
  ).toEqual([]);
});

test("in HTML, each block and each comment takes its direction from its own text", async () => {
  const { exported, say } = await setUp({ "x.md": "שלום עולם.\n\n- אחת\n" });
  await say("add", "x.md", "--quote", "עולם", "-m", "למה?");
  const html = await exported("html");
  for (const start of ['<p dir="auto">שלום', '<ul dir="auto">', 'dir="auto">עולם', '<p dir="auto">למה?'])
    expect(html).toContain(start);
});

test("footnotes stand after their passages, and never inside code or links", async () => {
  const source = "See [the docs](a.md) and `x` now(ish).\n\n```\ncode\n```\n";
  const { exported, say } = await setUp({ "x.md": source });
  for (const quote of ["the", "now", "code"]) await say("add", "x.md", "--quote", quote, "-m", "One\n\n```\nunclosed");
  const copy = await exported("markdown", { document: "x.md", footnotes: true });
  expect(copy.replace(/margin-\w+/g, "N")).toContain(
    "See [the docs](a.md)[^N] and `x` now[^N]\\(ish).\n\n```\ncode\n```\n\nOther comments: [^N]\n",
  );
  expect(parseMarkdown(copy).children.filter(({ type }) => type === "footnoteDefinition")).toHaveLength(3);
});

test("the command filters, guards a terminal, and overwrites nothing that matters", async () => {
  const { repo, say, workspace } = await setUp();
  await say("add", "guide", "-m", "Red \u001b[31m");
  await say("resolve", await say("add", "src/cart.ts", "-m", "Closed"));
  const shown = await cli(repo, ["export"], { isTTY: true });
  expect(shown.stdout).toContain("> Red \\x1b[31m");
  expect([shown.stdout.includes("Closed"), shown.stderr.includes("--status all")]).toEqual([false, true]);
  expect((await cli(repo, ["export", "src", "--status", "all", "-o", "out.csv"])).stdout).toBe(
    "Exported 1 thread to out.csv.\n",
  );
  expect(repo.read("out.csv")).toMatch(/^id,thread_id,.*\n.*Closed/);
  expect((await cli(repo, ["export", "--format", "sqlite"], { isTTY: true })).code).toBe(3);
  symlinkSync("out.csv", repo.path("link.csv"));
  for (const output of [
    "docs/guide.md",
    "docs",
    "none/a.md",
    "link.csv",
    ".git/config",
    ".comments/logs/docs/guide.md.jsonl",
  ])
    expect((await cli(repo, ["export", "--output", output])).code, output).toBe(3);
  expect(await new Draft(workspace).threads()).toHaveLength(2);
});

test("--output replaces an earlier export of any format, and keeps a copy of a file that someone wrote", async () => {
  const { repo, say } = await setUp({ ...FILES, ".gitignore": "build/\n", "README.md": "# Comments\n\nMine.\n" });
  const exportTo = (output, ...more) => cli(repo, ["export", "--output", output, ...more]);
  const replacesQuietly = async (...args) =>
    expect(await exportTo(...args), args.join(" ")).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining("kept"),
    });
  const ways = [...EXPORT_FORMATS.map((format) => ["--format", format]), ["guide", "--footnotes"]];
  repo.write("draft.md", "Not committed yet.\n");
  repo.write("out", "");
  repo.write("build/out.md", "Stale.\n");
  // First without threads, and then with one.
  for (const more of ways) await replacesQuietly("out", ...more);
  repo.append("docs/guide.md", "\nOne more line.\n");
  await say("resolve", await say("add", "src/cart.ts", "-m", "Closed"));
  await say("add", "guide", "--quote", "port first", "-m", "Why?");
  for (const more of [...ways.toReversed(), []]) await replacesQuietly("out", ...more);
  await replacesQuietly("build/out.md");

  for (const output of ["README.md", "draft.md", "src/cart.ts"]) {
    const before = repo.read(output);
    const { code, stderr } = await exportTo(output, ...(output === "draft.md" ? ["guide", "--footnotes"] : []));
    expect(code).toBe(0);
    expect(readFileSync(/is kept in (.*)/.exec(stderr)[1], "utf8")).toBe(before);
    expect(repo.read(output)).toContain("Why?");
  }
  expect((await exportTo("draft.md", "draft.md", "--footnotes")).code).toBe(3);
});

test("a thread on the branch is not reported as one on a document that is gone", async () => {
  const { repo, say, exported } = await setUp();
  await say("add", ".", "-m", "Split this up");
  expect(await exported("markdown")).toContain("## The branch\n\n### Whole branch");
  const page = await exported("html");
  expect(page).toMatch(/>The branch<\/h2>.*Split this up/s);
  expect(page).not.toContain("is gone");
  expect((await cli(repo, ["context"])).stdout).toContain("On the branch as a whole.");
});

import { symlinkSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { Draft } from "../../lib/core/write/draft.ts";
import { parseText } from "../../lib/exchange/import/input.ts";
import { importComments } from "../../lib/exchange/import/operation.ts";
import { cli } from "../support/terminal.ts";
import { FILES, GUIDE, importing, json, jsonLines, MAP, rwComment, SAMPLES, sha1, T1, T2 } from "./samples.ts";

const places = (threads) =>
  Object.fromEntries(
    threads.map(({ comment }) => [
      comment.body,
      comment.location?.text ?? comment.location?.state ?? comment.documentId,
    ]),
  );

describe.each(Object.entries(SAMPLES))("%s", (format, sample) => {
  test("is recognised, keeps what was said, and adds nothing the second time, however it is saved", async ({
    onTestFinished,
  }) => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    onTestFinished(() => void vi.unstubAllEnvs());
    const { bring, all, repo } = await importing();
    const said = format === "review-annotations" ? 1 : 2;
    expect(await bring(sample)).toMatchObject({ imported: said, skipped: 0, orphaned: 0, files: [{ format }] });
    const [{ comment, replies }, another] = await all();
    expect(another).toBeUndefined();
    expect(comment).toMatchObject({
      documentId: "docs/guide.md",
      author: { name: "Ada" },
      body: "Which café?",
      createdAt: T1,
      status: format === "w3c" || format === "hypothesis" ? "open" : "resolved",
      tags: sample.includes("needs work") ? ["needs-work"] : [],
      location: { state: "exact", start: { line: 6 } },
      origin: { system: format },
    });
    expect(replies).toMatchObject([{ author: { name: "Bo" }, body: "8080.", createdAt: T2 }].slice(0, said - 1));

    const log = repo.read(".comments/logs/docs/guide.md.jsonl");
    const windows = `\ufeff${sample.replaceAll("\n", "\r\n")}`;
    const utf16 = Buffer.from(windows, "utf16le");
    for (const saved of [sample, windows, utf16, Buffer.from(utf16).swap16(), Buffer.from(sample, "latin1")])
      expect(await bring(saved)).toMatchObject({ imported: 0, updated: 0, alreadyPresent: said });
    expect(repo.read(".comments/logs/docs/guide.md.jsonl")).toBe(log);
  });
});

test("a broken file names its line, and no other file is imported", async () => {
  const { repo } = await importing();
  repo.write("good.json", SAMPLES.rw);
  for (const [name, text, message] of [
    ["a.json", '[\n  {"id": "a",\n   "body": oops}\n]', "a.json, line 3: not valid JSON"],
    ["a.json", '[\n  {"id": "a"\n   "body": 1}\n]', "a.json, line 3: not valid JSON"],
    ["a.json", '[\n  {"id": "a",\n', "a.json, line 2: not valid JSON: it ends too early"],
    ["a.json", json([rwComment("a", { createdAt: "01/02/2026" })]), "a.json, line 12: [0].createdAt: expected a time"],
    ["a.jsonl", `${SAMPLES.opentasks}{"id":"f-9`, "a.jsonl, line 6: not valid JSON"],
    ["a.jsonl", `${SAMPLES["git-appraise"]}{"timestamp":"x"}`, "a.jsonl, line 3: timestamp"],
    ["a.yaml", SAMPLES.mrsf.replace("line: 6", "line: six"), "a.yaml, line 9: comments[0].line"],
    ["a.yaml", SAMPLES.mrsf.replace("    text:", "   text:"), "a.yaml, line 7: not valid YAML"],
    ["a.txt", "Dear all", "cannot tell the format of a.txt"],
    ["a.txt", "", "a.txt is empty"],
  ]) {
    repo.write(name, text);
    expect(await cli(repo, ["import", "good.json", name])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(message),
    });
  }
  expect(repo.exists(".comments")).toBe(false);
});

test("the report ends with counts, and a dry run gives the same and writes nothing", async () => {
  const { repo } = await importing();
  const lost = rwComment("b", { selectors: [{ type: "TextQuoteSelector", exact: "no such words" }] });
  repo.write("rw.json", json([rwComment("a"), lost, rwComment("c", { documentId: "gone\u001b" })]));
  const dry = await cli(repo, ["import", "rw.json", "--dry-run"]);
  expect(repo.exists(".comments")).toBe(false);
  const real = await cli(repo, ["import", "rw.json"]);
  expect(dry.stdout.replace("Dry run, nothing written: ", "")).toBe(real.stdout);
  expect(real.stdout + real.stderr).toMatchInlineSnapshot(`
    "Read rw.json as rw.
    1 skipped: no document here for 'gone\\x1b' (c)
    1 orphaned: its text is not in the document (572bpucv)
    2 imported, 0 already present, 1 orphaned, 1 skipped.
    hint: Created .comments/. Commit it to share your comments.
    hint: Say where it is with --map 'gone\\x1b=PATH'.
    hint: Give an orphan its place with \`margin reanchor ID --quote TEXT\`.
    "
  `);
});

test("each format's offsets are counted in its own unit, and a repeat is never guessed at", async () => {
  const { bring, all } = await importing({ "docs/guide.md": "🦊🦊🦊🦊 cat cat\n" });
  const selectors = (start) => [
    { type: "TextQuoteSelector", exact: "cat" },
    { type: "TextPositionSelector", start, end: start + 3 },
  ];
  await bring([rwComment("units", { selectors: selectors(9) }), rwComment("neither", { selectors: selectors(2) })]);
  const annotation = (bodyValue, selector) => ({
    type: "Annotation",
    bodyValue,
    target: { source: "docs/guide.md", selector },
  });
  await bring([
    annotation("points", selectors(9)),
    annotation("position", selectors(5)[1]),
    annotation("css", { type: "CssSelector", value: "p" }),
  ]);
  const columns = (await all()).map(({ comment }) => [comment.body, comment.location.start?.column]);
  expect(Object.fromEntries(columns)).toEqual({
    "Body units": 10,
    position: 10,
    points: 14,
    "Body neither": undefined,
    css: undefined,
  });
});

test("lines are those of the commit that they name", async () => {
  const { repo, bring, all } = await importing();
  const old = repo.git("rev-parse", "HEAD");
  repo.write("src/cart.ts", "// One.\n// Two.\nlet total = 0;\n  total += price;\n");
  const head = repo.commit();
  repo.write("src/cart.ts", `// Uncommitted.\n${repo.read("src/cart.ts")}`);
  const row = (summary, line_start, head_sha, side = "new") => ({
    id: summary,
    summary,
    file_path: "src/cart.ts",
    line_start,
    head_sha,
    side,
  });
  const result = await bring([
    row("moved", 2, old),
    row("gone", 3, old, "old"),
    row("lacking", 1, "f".repeat(40)),
    row("dirty", 1, head),
    row("past", 99),
  ]);
  expect(places(await all())).toEqual({
    // The next commit has other text on that line, and may hold what was uncommitted at the time.
    moved: "orphaned",
    gone: "orphaned",
    lacking: "orphaned",
    dirty: "// Uncommitted.",
    past: "orphaned",
  });
  expect(result).toMatchObject({ imported: 5, orphaned: 4 });
  expect(result.problems[2].reason).toContain("lacks the commit");
});

test("no path leads out of the work tree, or into git's or margin's files", async () => {
  const { repo, bring } = await importing({ ...FILES, ".comments/README.md": "Ours.\n" });
  repo.write("../secret.md", "Secret.\n");
  symlinkSync("../secret.md", repo.path("link.md"));
  const names = [
    "../secret.md",
    repo.path("../secret.md"),
    "link.md",
    ".git/config",
    ".comments/README.md",
    "https://example.com/manual/../../secret.md",
    "%2e%2e/secret.md",
    "a\0b",
  ];
  const result = await bring(names.map((target) => ({ type: "Annotation", bodyValue: "Hm", target })));
  expect(result).toMatchObject({ imported: 0, skipped: names.length });
  expect(result.problems.every(({ hint }) => hint.includes("--map"))).toBe(true);
  await expect(bring([], { map: "a=../b" })).rejects.toThrow("invalid --map");
});

test("a page is never taken for a file of its name, but the hint gives the rule that would", async () => {
  const { bring } = await importing();
  const targets = ["https://a.test/v2/guide.html", "https://a.test/blob/main/src/cart.ts", "https://a.test/none"];
  const { problems } = await bring(targets.map((target) => ({ type: "Annotation", bodyValue: "Hm", target })));
  expect(problems.map(({ hint }) => hint.split("'")[1]).sort()).toEqual([
    "https://a.test/=FOLDER",
    "https://a.test/blob/main/=.",
    "https://a.test/v2/=docs",
  ]);
});

test("a .json file is not blamed for being bad YAML", async () => {
  await expect(parseText("a.json", Buffer.from("// Notes\n[\n]"))).rejects.toThrow("a.json, line 1: not valid JSON");
});

test("a lost quote that names no document is an orphan of the only one", async () => {
  const { bring } = await importing({ "a.md": "Words.\n" });
  expect(await bring([{ text: "gone", thread: [{ comment: "Hm" }] }])).toMatchObject({ imported: 1, orphaned: 1 });
});

test("--map takes the longest rule that matches whole parts", async () => {
  const { bring, all } = await importing({
    ...FILES,
    "docs/index.md": "Home\n",
    "docs/a b/README.md": "A\n",
    "docs/docs/guide.md": "A rival for the short name.\n",
  });
  const pages = ["", "/", "/guide/?x=1", "/a%20b/", "/code", "2/guide"];
  const result = await bring(
    pages.map((page) => ({ type: "Annotation", bodyValue: `at ${page}`, target: `https://example.com/manual${page}` })),
    { map: [MAP, "https://example.com/manual/code=src/cart.ts"] },
  );
  expect(result.skipped).toBe(1);
  expect(places(await all())).toEqual({
    "at ": "docs/index.md",
    "at /": "docs/index.md",
    "at /guide/?x=1": "docs/guide.md",
    "at /a%20b/": "docs/a b/README.md",
    "at /code": "src/cart.ts",
  });
});

test("rw's pages are found through its settings and sections", async () => {
  const { bring, all } = await importing({
    "rw.toml": '[docs]\nsource_dir = "site"\n',
    "README.md": "Home\n",
    "site/guide/index.md": "Guide\n",
    "site/x/billing/meta.yaml": "kind: domain\n",
    "site/x/billing/api.md": "API\n",
    "site/y/billing/api.md": "Another\n",
  });
  await bring(
    ["section:default/root#", "guide", "domain:default/billing#api"].map((documentId, index) =>
      rwComment(index, { documentId }),
    ),
  );
  expect(places(await all())).toEqual({
    "Body 0": "README.md",
    "Body 1": "site/guide/index.md",
    "Body 2": "site/x/billing/api.md",
  });
});

test("each of rp1's anchors", async () => {
  const { bring, all } = await importing({
    ".rp1/work/plan.md": `${GUIDE}\nA <!-- rp1:annotation:marked -->port<!-- /rp1:annotation:marked -->.\n  Due.\n`,
  });
  const anchors = {
    marked: { type: "text-selection", selectedText: "harbour" },
    selected: { type: "text-selection", selectedText: "the port first", startOffset: 0 },
    line: { type: "line", lineNumber: 2, lineContent: "Due." },
    edit: { type: "edit-diff", diffs: [{ type: "modified", line: 9, before: "Due.", after: "Overdue!" }] },
  };
  await bring({
    version: "1",
    annotations: Object.entries(anchors).map(([id, anchor]) => ({ id, anchor, content: id, artifactPath: "plan.md" })),
  });
  expect(places(await all())).toEqual({
    marked: "port",
    selected: "the port first",
    line: "  Due.",
    "edit\n\n```diff\n-Due.\n+Overdue!\n```": "  Due.",
  });
});

test("an export of MD Comments, which has no paths or ids, is placed by its quotes", async () => {
  const { bring, all } = await importing({ ...FILES, "other.md": "Unrelated.\n" });
  const thread = (text, ...comments) => ({ text, thread: comments.map((comment) => ({ author: "ada", comment })) });
  expect(await bring([thread("Ship in May", "Soon?", "Yes", "Yes"), thread("unheard of", "Lost?")])).toMatchObject({
    imported: 3,
    skipped: 1,
  });
  const grown = [
    thread("Close", "New"),
    thread("Ship in May", "Soon?", "Yes", "Yes", "No"),
    thread("unheard of", "Lost?"),
  ];
  expect(await bring(grown, { document: "guide" })).toMatchObject({ imported: 3, alreadyPresent: 3, orphaned: 1 });
  expect((await all())[0].replies.map(({ body }) => body)).toEqual(["Yes", "Yes", "No"]);
});

test("git-appraise is read from its notes, with Go's hashes and the latest edit", async () => {
  const { repo, run, all } = await importing();
  const commit = repo.git("rev-parse", "HEAD");
  const root = {
    timestamp: "1777626000",
    author: "ada",
    location: { commit, path: "src/cart.ts", range: { startLine: 2 } },
    description: "First",
    resolved: false,
  };
  const notes = jsonLines(
    { timestamp: "1777626002", original: sha1(root), description: "a < b" },
    root,
    { timestamp: "1777626003", description: "Later", v: 1 },
    { timestamp: "1777626004", description: "On the commit" },
  );
  repo.git("notes", "--ref=devtools/discuss", "add", "-m", `${notes}{ someone else's`);
  expect(await run(importComments, { file: "refs/notes/devtools/discuss" })).toMatchObject({ imported: 2, skipped: 2 });
  expect(await all()).toMatchObject([
    { comment: { body: "On the commit", documentId: ".", branch: "main" } },
    { comment: { body: "a < b", kind: "request", status: "open", location: { text: "  total += price;" } } },
  ]);
  await expect(run(importComments, { file: "refs/notes/none" })).rejects.toMatchObject({
    hint: expect.stringContaining("git fetch"),
  });
});

test("memories and links arrive", async () => {
  const { bring, all, workspace } = await importing();
  const memories = [{ id: "m", summary: "Round once.", key: "money", details: "At the end." }];
  expect([(await bring(memories)).imported, (await bring(memories)).alreadyPresent]).toEqual([1, 1]);
  expect(await new Draft(workspace).memories()).toMatchObject([
    { body: "Round once.", key: "money", details: "At the end." },
  ]);
  await bring(SAMPLES.opentasks);
  expect((await all())[0].comment.links).toEqual([{ type: "blocks", target: "https://example.com/1" }]);
});

import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ADA, BO, createRepo, Sandbox } from "../support/sandbox.ts";

const FILES = {
  "docs/guide.md": "# Guide\n\nThe quick **brown** fox jumps.\nA dog and\nanother dog.\n",
  "a.txt": "one\ntwo\n",
};
const bodies = (comments) => comments.map(({ body }) => body);

describe("bad input is refused before anything is written", () => {
  test.each([
    [{ document: "nope.md" }, "no such document 'nope.md'"],
    [{ document: "../outside.md" }, "outside the work tree"],
    [{ document: ".git/config" }, "inside .git"],
    [{ document: "out.md" }, "leads outside the work tree through a symlink"],
    [{ document: "in-git" }, "leads into .git through a symlink"],
    [{ document: "docs" }, "is a folder"],
    [{ body: " \n" }, "the body is empty"],
    [{ body: "é".repeat(131_073) }, "over the limit of 256 KB"],
    [{ line: "2-3" }, /line/],
    [{ line: "2-1" }, "invalid line range"],
    [{ document: "guide", quote: "cat" }, "quote not found in document 'docs/guide.md'"],
    [{ document: "guide", quote: "dog" }, "quote matches 2 times in document 'docs/guide.md'"],
    [{ document: "logo.png", line: 1 }, "is a binary file"],
    [{ tag: "two words" }, "invalid tag"],
    [{ kind: "rant" }, "invalid kind 'rant'"],
    [{ authorId: "bo" }, "half an identity"],
    [{ qoute: "one" }, "unknown field 'qoute'"],
    [{ body: 7 }, "'body' must be a string"],
  ])("case %#", async (input, message) => {
    const repo = createRepo({ ...FILES, "logo.png": Buffer.from([0x89, 0, 0, 1]) });
    repo.write("../outside.md", "Secret.\n");
    symlinkSync("../outside.md", repo.path("out.md"));
    symlinkSync(".git/config", repo.path("in-git"));
    const adding = (await repo.open()).add({ document: "a.txt", body: "Hi", ...input });
    await expect(adding).rejects.toThrow(message);
    await expect(adding).rejects.toMatchObject({ code: 3 });
    expect(repo.exists(".comments")).toBe(false);
  });
});

test.each([
  "with space.md",
  "日本語/文書.md",
  "-dash.md",
  "a.md.k3x9q2ab.part",
  "a.md.jsonl/b.md",
  "A.md",
  `${"n".repeat(250)}.md`,
  ":(glob)*.md",
])("the untracked document %s keeps its threads apart, before the first commit", async (name) => {
  const repo = createRepo();
  const margin = await repo.open();
  for (const document of ["a.md", name]) {
    repo.write(document, "Text.\n");
    await margin.add({ document, body: document, line: 1 });
  }
  expect(bodies(await margin.list({ document: name }))).toEqual([name]);
  expect(bodies(await margin.list({ document: "a.md" }))).toEqual(["a.md"]);
  const logs = repo.git("ls-files", "-z", "--others", "*.jsonl").toLowerCase().split("\0").filter(Boolean);
  expect(new Set(logs).size).toBe(2);
});

test("a detached HEAD records no branch", async () => {
  const repo = createRepo(FILES);
  const margin = await repo.open();
  expect((await margin.add({ document: "a.txt", body: "Hi" })).branch).toBe("main");
  repo.git("checkout", "--detach");
  expect(await margin.add({ document: "a.txt", body: "Hi" })).not.toHaveProperty("branch");
});

test("the author comes from the input, else the variables, else git, else a default", async () => {
  const sandbox = new Sandbox();
  const repo = sandbox.repo(FILES);
  const authorOf = async (env, input = {}) =>
    (await (await repo.open({ env })).add({ document: "a.txt", body: "Hi", ...input })).author;
  const variables = { MARGIN_AUTHOR_ID: BO.id, MARGIN_AUTHOR_NAME: BO.name };
  expect(await authorOf(variables, { authorId: "bot", authorName: "Bot" })).toEqual({ id: "bot", name: "Bot" });
  expect(await authorOf(variables)).toEqual(BO);
  expect(await authorOf({})).toEqual(ADA);
  expect(await authorOf({ HOME: sandbox.folder("empty").dir })).toEqual({ id: "local:human", name: "You" });
  await expect(authorOf({ MARGIN_AUTHOR_NAME: "Bo" })).rejects.toThrow("half an identity");
});

test("list is in document order, and every filter narrows it", async () => {
  const margin = await createRepo(FILES).open();
  const late = await margin.add({ document: "guide", line: 5, body: "late", tag: ["x", "y"] });
  await margin.add({ document: "guide", quote: "brown", body: "early", tag: "x", kind: "request" });
  await margin.add({ document: "guide", body: "whole", authorId: BO.id, authorName: BO.name });
  const closed = await margin.add({ document: "a.txt", body: "closed" });
  await margin.reply({ id: late.id, body: "answer", authorId: BO.id, authorName: BO.name });
  await margin.dismiss({ id: closed.id, body: "why" });

  for (const [filter, expected] of [
    [{}, ["whole", "early", "late"]],
    [{ status: "all", document: "." }, ["closed", "whole", "early", "late"]],
    [{ status: "all", document: "docs" }, ["whole", "early", "late"]],
    [{ status: "dismissed", parent: "all" }, ["closed", "why"]],
    [{ parent: closed.id }, ["why"]],
    [{ author: "bo" }, ["whole"]],
    [{ author: BO.id, parent: "all" }, ["whole", "answer"]],
    [{ tag: ["x", "y"] }, ["late"]],
    [{ kind: "request" }, ["early"]],
  ]) {
    expect(bodies(await margin.list(filter)), JSON.stringify(filter)).toEqual(expected);
  }
});

test("a reply to a reply joins the thread, and outlives the comment that began it", async () => {
  const margin = await createRepo(FILES).open();
  const { id } = await margin.add({ document: "a.txt", body: "secret" });
  const first = await margin.reply({ id, body: "first" });
  expect(await margin.reply({ id: first.id, body: "second" })).toMatchObject({ parentId: id, inReplyTo: first.id });
  await margin.delete({ id });
  await margin.delete({ id: first.id });
  expect(await margin.show({ id })).toMatchObject({
    comment: { body: "", placeholder: "deleted" },
    replies: [{ body: "second" }],
  });
  await expect(margin.edit({ id, body: "again" })).rejects.toMatchObject({ code: 2 });
  await expect(margin.show({ id: first.id })).rejects.toMatchObject({ code: 2, hint: "It was deleted." });
});

test("resolving several threads closes all of them or none", async () => {
  const margin = await createRepo(FILES).open();
  const ids = [
    (await margin.add({ document: "a.txt", body: "a" })).id,
    (await margin.add({ document: "guide", body: "b" })).id,
  ];
  await expect(margin.resolve({ id: [...ids, "zzzzzzzz"] })).rejects.toMatchObject({ code: 2 });
  expect(await margin.list()).toHaveLength(2);
  expect(await margin.resolve({ id: ids, body: "Done." })).toMatchObject(
    ids.map((id) => ({ id, status: "resolved", replyCount: 1 })),
  );
});

test("each operation of a batch sees those before it", async () => {
  const margin = await createRepo(FILES).open();
  const { id } = await margin.add({ document: "a.txt", body: "a" });
  await margin.batch([
    { op: "reply", id, body: "one" },
    { op: "resolve", id },
    { op: "edit", id, tag: "x" },
    { op: "reply", id, body: "two" },
  ]);
  expect(await margin.show({ id })).toMatchObject({
    comment: { status: "resolved", tags: ["x"] },
    replies: [{ body: "one" }, { body: "two" }],
  });
});

test("a symlink under .comments is neither read nor written through", async () => {
  const repo = createRepo(FILES);
  const margin = await repo.open();
  await margin.add({ document: "a.txt", body: "kept" });
  const outside = repo.sandbox.folder("outside");
  symlinkSync(outside.dir, repo.path(".comments/logs/docs"));
  await expect(margin.add({ document: "guide", body: "Hi" })).rejects.toThrow("'.comments/logs/docs' is a symlink");
  expect(outside.exists("guide.md.jsonl")).toBe(false);
  outside.write("guide.md.jsonl", repo.read(".comments/logs/a.txt.jsonl").replace(/"id":"\w{4}/, '"id":"zzzz'));
  expect(bodies(await margin.list())).toEqual(["kept"]);
});

import { renameSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createRepo, type Repo } from "../support/sandbox.ts";

const lines = (topic: string, count = 12) =>
  Array.from(
    { length: count },
    (_, n) => `Point ${n} on ${topic}: ${[...`${topic}${n * 7919}`].reverse().join("").repeat(3)}.\n\n`,
  ).join("");
const QUOTE = "the kettle is descaled monthly";
const TEXT = `# Kitchen\n\n${lines("kitchens")}By custom ${QUOTE} by whoever notices.\n`;
const UNRELATED = `# Garden\n\nNobody minds whether ${QUOTE} out here.\n\n${"Tomatoes want sun, beans want poles, and slugs want both.\n".repeat(5)}`;

async function commented(files = {}) {
  const repo = createRepo({ "old.md": TEXT, ...files });
  const margin = await repo.open();
  await margin.add({ document: "old.md", body: "whole" });
  await margin.add({ document: "old.md", body: "passage", quote: QUOTE });
  repo.commit();
  return repo;
}

/** Both threads are on `path`, whichever way they are asked for, and with or without the cache. */
async function expectAt(repo: Repo, path: string, { gone = false, ref = undefined } = {}) {
  const margin = await repo.open();
  const listed = await margin.list({ ref });
  expect(listed.map(({ body, documentId, location }) => [body, documentId, location?.state])).toEqual([
    ["whole", path, gone ? "orphaned" : undefined],
    ["passage", path, gone ? "orphaned" : "exact"],
  ]);
  expect(await margin.list({ ref, document: path })).toEqual(listed);
  rmSync(repo.path(".git/margin/cache"), { recursive: true, force: true });
  expect(await margin.list({ ref, document: path })).toEqual(listed);
}

test("threads follow git mv, staged and then committed, and the log stays", async () => {
  const repo = await commented();
  repo.git("mv", "old.md", "new.md");
  await expectAt(repo, "new.md");
  repo.commit();
  await expectAt(repo, "new.md");
  await expectAt(repo, "old.md", { ref: "HEAD~" });

  const margin = await repo.open();
  const [{ id }] = await margin.list();
  expect((await margin.reply({ id, body: "Still here." })).documentId).toBe("new.md");
  expect(repo.git("status", "--short")).toBe(" M .comments/logs/old.md.jsonl");
  expect(await margin.list({ document: "old.md" })).toEqual([]);
});

test("a chain of renames is followed, though little of the first text is left", async () => {
  const repo = await commented();
  for (const [from, to, topic] of [
    ["old.md", "b.md", "boilers"],
    ["b.md", "c.md", "cupboards and their hinges"],
  ]) {
    repo.git("mv", from, to);
    repo.commit();
    repo.write(to, repo.read(to).replace(/(Point.*\n\n)+/, lines(topic)));
    repo.commit();
  }
  await expectAt(repo, "c.md");
});

test("a rename on another branch, older than the comment, takes it along", async () => {
  const repo = createRepo({ "old.md": TEXT });
  repo.git("switch", "-c", "move");
  repo.git("mv", "old.md", "new.md");
  repo.run("git", ["commit", "-m", "Move"], { env: { GIT_COMMITTER_DATE: "2001-01-01T00:00:00Z" } });
  repo.git("switch", "main");
  const margin = await repo.open();
  await margin.add({ document: "old.md", body: "whole" });
  await margin.add({ document: "old.md", body: "passage", quote: QUOTE });
  repo.commit();
  repo.git("merge", "--no-edit", "move");
  await expectAt(repo, "new.md");
});

test("a plain mv is followed before git is told", async () => {
  const repo = await commented();
  renameSync(repo.path("old.md"), repo.path("new.md"));
  await expectAt(repo, "new.md");
});

describe.each([
  ["with history", (repo: Repo) => repo],
  ["in a shallow clone", (repo: Repo) => repo.shallowClone()],
])("%s", (_name, reader) => {
  test("a rename with edits is followed", async () => {
    const repo = await commented({ "other.md": UNRELATED });
    repo.git("mv", "old.md", "new.md");
    repo.write("new.md", `An introduction.\n\n${TEXT.replaceAll(": ", ":\n")}`);
    repo.commit();
    await expectAt(reader(repo), "new.md");
  });

  test.each([true, false])("a new file at the old path inherits nothing (same commit: %s)", async (isSameCommit) => {
    const repo = await commented();
    repo.git("mv", "old.md", "new.md");
    if (!isSameCommit) repo.commit();
    repo.write("old.md", UNRELATED);
    repo.commit();
    const clone = reader(repo);
    await expectAt(clone, "new.md");

    const margin = await clone.open();
    await margin.add({ document: "old.md", body: "garden" });
    clone.append("old.md", "More.\n");
    expect((await margin.list({ document: "old.md" })).map(({ body }) => body)).toEqual(["garden"]);
  });

  test("a deleted document's threads are orphans, and come back with it", async () => {
    const repo = await commented({ "other.md": UNRELATED });
    repo.git("rm", "old.md");
    repo.commit();
    const clone = reader(repo);
    await expectAt(clone, "old.md", { gone: true });
    clone.write("old.md", `Back again.\n\n${TEXT}`);
    await expectAt(clone, "old.md");
  });
});

test("an unrelated file in place of a deleted one leaves its threads orphans", async () => {
  const repo = await commented();
  repo.git("rm", "old.md");
  repo.commit();
  repo.write("old.md", UNRELATED);
  await expectAt(repo, "old.md", { gone: true });
});

test("threads do not jump to a twin that was there all along", async () => {
  const repo = await commented({ "twin.md": TEXT });
  repo.git("rm", "old.md");
  repo.commit();
  await expectAt(repo, "old.md", { gone: true });
});

test("a document that is rewritten in place keeps the comments on the whole of it", async () => {
  const repo = await commented({ "twin.md": TEXT });
  repo.write("old.md", "Entirely different words.\n");
  repo.commit();
  expect(await (await repo.open()).list()).toMatchObject([
    { documentId: "old.md", location: null },
    { documentId: "old.md", location: { state: "orphaned" } },
  ]);
});

test.each([
  { before: "hello", after: "hello and more", added: { "b.md": "" }, isFollowed: true },
  { before: "The quick brown fox", after: "The quick red fox", added: { "c.md": "A fox" }, isFollowed: true },
  { before: "Notes about cats", after: "Notes about dogs", added: {}, isFollowed: false },
  { before: "one two", after: "one two three", added: { "c.md": "one two four" }, isFollowed: false },
])(
  "a one-line file that becomes $after as it moves is followed: $isFollowed",
  async ({ before, after, added, isFollowed }) => {
    const repo = createRepo({ "old.md": `${before}\n` });
    const margin = await repo.open();
    await margin.add({ document: "old.md", body: "whole" });
    repo.git("mv", "old.md", "new.md");
    for (const [path, text] of Object.entries({ ...added, "new.md": after })) repo.write(path, `${text}\n`);
    repo.git("add", "--all");
    expect(await margin.list({ document: "new.md" })).toHaveLength(isFollowed ? 1 : 0);
    repo.commit();
    expect(await margin.list()).toMatchObject([{ documentId: isFollowed ? "new.md" : "old.md" }]);
  },
);

test("a binary file is followed too", async () => {
  const repo = createRepo({ "a.png": Buffer.from([0x89, 0, 1, 2, 3]) });
  const margin = await repo.open();
  await margin.add({ document: "a.png", body: "Blurry." });
  repo.git("mv", "a.png", "b.png");
  repo.commit();
  expect(await margin.list({ document: "b.png" })).toMatchObject([{ documentId: "b.png", location: null }]);
});

import { expect, test } from "vitest";
import { deleteComment } from "../../lib/core/operations/delete.ts";
import { edit } from "../../lib/core/operations/edit.ts";
import { reopen, resolve } from "../../lib/core/operations/status.ts";
import { importing, rwComment, SAMPLES, T1, T2, T3 } from "./samples.ts";

const root = rwComment("a", { updatedAt: T1 });
const resolved = { ...root, status: "resolved", updatedAt: T2 };
const reply = (id, parentId = "a", createdAt = T2) => rwComment(id, { parentId, createdAt });
const story = ([{ comment, replies }]) => [comment.status, comment.body, ...replies.map(({ body }) => body)];

test("what the source gains is added, and an older copy takes nothing back", async () => {
  const { bring, all } = await importing();
  await bring([root]);
  expect(await bring([resolved, reply("b")])).toMatchObject({ imported: 1, alreadyPresent: 1, updated: 1 });
  expect(await bring([{ ...resolved, body: "Edited" }, reply("b"), reply("c")])).toMatchObject({
    imported: 1,
    updated: 1,
  });
  expect(await bring([root])).toMatchObject({ imported: 0, updated: 0 });
  expect(story(await all())).toEqual(["resolved", "Edited", "Body b", "Body c"]);
  await bring([{ ...root, body: "Edited", updatedAt: T3 }]);
  expect(story(await all())[0]).toBe("open");
});

test("what was reopened, resolved, edited or deleted here stays so", async () => {
  const { bring, all, run } = await importing();
  await bring([resolved, reply("b")]);
  const [
    {
      comment: { id },
      replies,
    },
  ] = await all();
  await run(reopen, { id });
  await run(edit, { id, body: "Ours" });
  await run(deleteComment, { id: replies[0].id });
  expect(await bring([resolved, reply("b"), reply("c")])).toMatchObject({ imported: 1, alreadyPresent: 2, updated: 0 });
  expect(await bring([{ ...resolved, body: "Theirs" }])).toMatchObject({ skipped: 1 });
  expect(story(await all())).toEqual(["open", "Ours", "Body c"]);
  await run(resolve, { id });
  await bring([resolved, reply("b"), reply("c")]);
  expect(story(await all())[0]).toBe("resolved");
  // A reply that the resolver never saw is not hidden.
  await bring([root, reply("d")]);
  expect(story(await all())[0]).toBe("open");
});

test("two branches that import the same sources, one of them later, merge into one copy", async () => {
  const { repo, bring, all, warnings } = await importing();
  repo.git("switch", "-qc", "side");
  for (const sample of Object.values(SAMPLES)) await bring(sample);
  const before = await all();
  repo.commit();
  repo.git("switch", "-q", "main");
  repo.append("docs/guide.md", "\nMore.\n");
  for (const sample of Object.values(SAMPLES)) await bring(sample);
  await bring([...JSON.parse(SAMPLES.rw), reply("c", "a", T3)]);
  repo.commit();
  repo.git("merge", "--no-edit", "side");
  const state = (threads) => threads.map(({ comment }) => `${comment.id} ${comment.status}`).sort();
  const after = await all();
  expect(state(after)).toEqual(state(before));
  expect(after.flatMap(({ replies }) => replies).length).toBe(before.flatMap(({ replies }) => replies).length + 1);
  expect(warnings.filter(({ level }) => level === "warning")).toEqual([]);
});

test("nested replies are flattened after their parents, whatever the clocks say", async () => {
  const { bring, all } = await importing();
  await bring([reply("c", "b", "2020-01-01T00:00:00Z"), reply("d", "a", T3), reply("b"), root]);
  const threads = await all();
  expect(story(threads)).toEqual(["open", "Body a", "Body b", "Body c", "Body d"]);
  expect(threads[0].replies.map(({ inReplyTo }) => inReplyTo)).toEqual([
    undefined,
    threads[0].replies[0].id,
    undefined,
  ]);
});

test("a reply without its first comment waits for it, and a circle of replies is kept", async () => {
  const { bring, all } = await importing();
  await bring([reply("b")]);
  expect((await all())[0].comment.placeholder).toBe("absent");
  await bring([root]);
  await bring([reply("c", "b", T3)]);
  expect(story(await all())).toEqual(["open", "Body a", "Body b", "Body c"]);
  expect(await bring([reply("x", "y"), reply("y", "x"), reply("z", "z")])).toMatchObject({ imported: 3 });
  expect(await all()).toHaveLength(3);
});

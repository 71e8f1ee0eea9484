import { expect, test } from "vitest";
import { actions, GUIDE, scene } from "./scene.ts";

test("threads arrive across pages with authors, times, replies and resolution, once", async () => {
  const { ada, pull, review, writes } = await scene();
  const first = review("Why 8080?\r\nIt was 80.");
  const answer = pull.reply("di", first.id, { body: "It needs no root." });
  answer.user = null;
  for (const body of ["Two", "Three"]) review(body, { start_line: 3, start_side: "RIGHT", line: 4 });
  const last = review("On the file", { subject_type: "file" });
  pull.resolved.set(last.id, "di");

  const planned = await ada.pull({ dryRun: true });
  expect(ada.repo.exists(".comments")).toBe(false);
  expect(await ada.pull()).toEqual({ ...planned, dryRun: false, skipped: 0 });
  expect(await ada.summary()).toEqual([
    "resolved | On the file",
    "open | Why 8080?\nIt was 80. | It needs no root.",
    "open | Two",
    "open | Three",
  ]);
  const [{ comment, replies }, range] = await ada.margin.threads();
  expect(comment).toMatchObject({ author: { id: "github:cy", name: "cy" }, location: { start: { line: 3 } } });
  expect(Date.parse(comment.createdAt)).toBe(Date.parse(first.created_at));
  expect(replies[0].author.name).toBe("ghost");
  expect(range.comment.location).toMatchObject({ start: { line: 3 }, end: { line: 4 } });
  await ada.expectSettled();
  expect(writes()).toEqual([]);
});

test.each(["the clone", "the API", "the hunk"])("an outdated comment is anchored by its text in %s", async (source) => {
  const { ada, pull, review, clone, server } = await scene();
  review("Moved");
  review("Gone", { line: 4 });
  review("Removed", { line: 4, side: "LEFT" });
  ada.repo.write("guide.md", `Cats purr.\nDogs bark.\nOwls hoot.\n${GUIDE.replace(/Restart.*\n/, "")}`);
  ada.repo.commit();
  pull.sync();
  if (source === "the hunk")
    server.intercept = async ({ url }, handle) => (url.pathname.includes("/contents/") ? { status: 404 } : handle());
  const reader = source === "the clone" ? ada : await clone("bo", "--depth=1");
  await reader.pull();

  const found = Object.fromEntries((await reader.margin.list()).map((comment) => [comment.body, comment]));
  expect(found.Gone.selectors[0].exact).toBe("Restart it after a change.");
  expect(found.Gone.location.state).toBe("orphaned");
  expect(found.Moved.location).toMatchObject({ state: "exact", start: { line: 6 } });
  expect(found.Removed).toMatchObject({ removed: { lines: [4, 4] } });
  expect(found.Removed.selectors[0].exact).toBe("It never logs.");
  expect(server.requests.some(({ url }) => url.pathname.includes("/contents/"))).toBe(source !== "the clone");
});

test("suggestions become margin's own, and a block that cannot stays in the body", async () => {
  const { ada, review } = await scene();
  const two = "```suggestion\nA\n```\n```suggestion\nB\n```";
  for (const body of ["Shorter:\r\n```suggestion\r\nUse 8080.\r\n```\r\nOK?", "```suggestion\n```", two]) review(body);
  await ada.pull();
  expect(await ada.margin.list()).toMatchObject([
    { kind: "suggestion", body: "Shorter:\n\nOK?", suggestion: "Use 8080." },
    { kind: "suggestion", body: "", suggestion: "" },
    { kind: "comment", body: two },
  ]);
  await ada.expectSettled();
});

test("clones that pull before and after an edit merge into one thread", async () => {
  const { ada, pull, review, clone } = await scene();
  const bo = await clone();
  const note = review("First words");
  pull.reply("di", note.id, { body: "Agreed." });
  pull.resolved.set(note.id, "di");
  await ada.pull();
  pull.edit(note, { body: "Second words" });
  await bo.pull();
  ada.merge(bo);
  expect(await ada.summary()).toEqual(["resolved | Second words | Agreed."]);
  expect(ada.warnings).toEqual([]);
  await ada.expectSettled();
});

test("a pushed thread is pulled as it was written, and counts once when its original arrives by git", async () => {
  const { ada, pull, clone } = await scene();
  const bo = await clone();
  const { id } = await ada.add("Typo", { quote: "port 8080", suggest: "port 8443", tag: "spec" });
  await ada.margin.edit({ id, body: "Use TLS" });
  await ada.margin.resolve({ id, body: "Later." });
  await ada.margin.add({ document: "other.txt", line: 1, body: "Elsewhere" });
  await ada.push();
  pull.reply("cy", pull.reviewComments[0].id, { body: "Thanks." });
  await ada.pull();

  expect(actions(await bo.pull())).toEqual(["comment", "resolve", "reply", "reply", "comment"]);
  const original = await ada.margin.threads({ status: "all" });
  const essence = ({ comment: { origin, updatedAt, ...comment }, replies }) => ({
    comment,
    replies: replies.map(({ id, author, body, createdAt }) => ({ id, author, body, createdAt })),
  });
  expect((await bo.margin.threads({ status: "all" })).map(essence)).toEqual(original.map(essence));
  await bo.expectSettled();
  bo.merge(ada);
  expect(await bo.margin.threads({ status: "all" })).toEqual(original);
  expect(bo.warnings).toEqual([]);
  await bo.expectSettled();
});

test("a marker that is copied, quoted or forged never changes the comment that it names", async () => {
  const { ada, pull, review, clone } = await scene();
  const bo = await clone();
  await ada.add("Mine");
  await ada.push();
  const [{ id, body }] = pull.reviewComments;
  pull.reply("cy", id, { body: `${body.replace(/^/gm, "> ")}\n\nQuoted` });
  review(body.replace("Mine", "Copied"), { line: 4 });
  pull.comment("stranger", { path: "guide.md", line: 5, body: body.replace(/margin:\w+/, "margin:aaaaaaaaaaaa") });
  for (const reader of [ada, bo]) {
    await reader.pull();
    const said = (await reader.margin.list({ parent: "all" })).map(
      (one) => `${one.author.name}: ${one.body.split("\n").at(-1)}`,
    );
    expect(said.sort()).toEqual(["Ada: Mine", "cy: Copied", "cy: Quoted", "stranger (as Ada): Mine"]);
    await reader.expectSettled();
  }
});

test("an outsider cannot take the place of a comment that is not yet posted", async () => {
  const { ada, pull, clone } = await scene();
  await ada.add("Mine");
  ada.repo.commit();
  const bo = await clone();
  await ada.push();
  const [{ id, body }] = pull.reviewComments;
  pull.remove(id);
  pull.comment("stranger", { path: "guide.md", line: 4, body: body.replace("Mine", "Forged") });
  await bo.pull();
  expect((await bo.margin.list()).map(({ author }) => author.name)).toEqual(["Ada", "stranger"]);
  expect((await bo.summary())[0]).toBe("open | Mine");
});

test("a path that leaves the work tree is skipped, and a malformed reply writes nothing", async () => {
  const { ada, review } = await scene();
  review("Escapes").path = "../outside.md";
  expect(await ada.pull()).toMatchObject({ changes: [], skipped: 1 });
  review("Fine");
  review("Odd").original_commit_id = "--output=x";
  await expect(ada.pull()).rejects.toThrow("its field '2.original_commit_id' is missing or invalid");
  expect(ada.repo.exists(".comments")).toBe(false);
});

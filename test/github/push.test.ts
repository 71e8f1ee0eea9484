import { expect, test } from "vitest";
import { actions, GUIDE, scene } from "./scene.ts";
import { unprocessable } from "./stand-in/shapes.ts";

test("threads go to the head commit's lines, or else to the file or the conversation", async () => {
  const { ada, pull, writes } = await scene();
  const { id } = await ada.add("On a line");
  await ada.margin.reply({ id, body: "And a reply" });
  ada.repo.write("guide.md", `Not committed.\n\n${GUIDE}`);
  await ada.add("On a range", { line: "5-6" });
  await ada.add("On the old side", { oldLine: 4, base: "main" });
  await ada.add("Outside the diff", { quote: "The licence" });
  await ada.add("Only here", { line: 1 });
  await ada.margin.add({ document: "other.txt", quote: "touched", body: "In another file" });

  const planned = await ada.push({ dryRun: true });
  expect(writes()).toEqual([]);
  expect(actions(await ada.push())).toEqual(actions(planned));
  expect(actions(planned)).toEqual([
    ...["line", "line", "line", "file", "file", "general"].map((as) => `comment as ${as}`),
    "reply",
  ]);
  const [line, range, old, outside, uncommitted, reply] = pull.reviewComments;
  expect([line, range, old, reply]).toMatchObject([
    { line: 3, side: "RIGHT", body: expect.stringMatching(/\*\*Ada\*\* wrote on 20.*On a line$/s) },
    { start_line: 3, line: 4 },
    { line: 4, side: "LEFT" },
    { in_reply_to_id: line.id },
  ]);
  expect(outside.body).toContain("> The licence\n");
  expect(outside.body).toContain(`/blob/${pull.describe().head.sha}/guide.md?plain=1#L19)`);
  expect(uncommitted.body).toMatch(/not in the latest commit.*> Not committed\./s);
  expect(pull.issueComments[0].body).toMatch(/other\.txt\?plain=1#L1\).*> touched\n/s);
  await ada.expectSettled();
});

test("a thread on a commit that was not pushed waits for it, and then goes to its line", async () => {
  const { ada, pull } = await scene();
  ada.repo.write("new.txt", "Fresh\n");
  ada.repo.commit();
  await ada.margin.add({ document: "new.txt", line: 1, body: "Too early" });
  await ada.margin.add({ document: "other.txt", line: 1, body: "Would never be in the diff" });
  const early = await ada.push();
  expect(actions(early)).toEqual(["comment as general"]);
  expect(early.unsent).toMatchObject([{ document: "new.txt", reason: expect.stringContaining("git push") }]);
  pull.sync();
  expect(actions(await ada.push())).toEqual(["comment as line"]);
});

test("no text of an ignored file is posted, not even in the marker", async () => {
  const { ada, pull } = await scene();
  ada.repo.write(".gitignore", ".env\n");
  ada.repo.write(".env", "USER=ada\nKEY=hunter2\n");
  await ada.margin.add({ document: ".env", line: 2, body: "Rotate this" });
  await ada.push();
  const [{ body }] = pull.issueComments;
  expect(body).toMatch(/`\.env`.*Rotate this/s);
  expect(body + Buffer.from(body.split(" ")[2], "base64url")).not.toMatch(/hunter2|USER=/);
  await ada.expectSettled();
});

test("a suggestion covers whole lines, and an edit of it on GitHub comes back", async () => {
  const { ada, pull } = await scene();
  await ada.add("See ```x```", { quote: "default", suggest: "choice" });
  await ada.add("Not applicable", { quote: "licence", suggest: "license" });
  await ada.add("Across markup", { quote: "8080 by default", suggest: "1" });
  await ada.add("Delete", { line: 4, suggest: "" });
  await ada.push();
  const [note, across, deletion, outside] = pull.reviewComments;
  expect(across.body).toMatch(/\n```suggestion\nThe server listens on \*\*port ?(1\*\*|\*\* 1)\.\n```$/);
  expect(deletion.body).toMatch(/\nDelete\n\n```suggestion\n```$/);
  expect(note.body).toMatch(/\n````suggestion\nThe server listens on \*\*port 8080\*\* by choice\.\n````$/);
  expect(outside.body).toMatch(/\n```proposed\nlicense\n```$/);
  pull.edit(note, { body: note.body.replace("by choice", "by design").replaceAll("\n", "\r\n") });
  await ada.pull();
  expect((await ada.margin.list()).map(({ suggestion }) => suggestion)).toEqual(["1", "design", "", "license"]);
  await ada.expectSettled();
});

test("a general thread's replies and resolution travel both ways", async () => {
  const { ada, pull, clone } = await scene();
  const bo = await clone();
  const { id } = await ada.margin.add({ document: "other.txt", line: 1, body: "Stale?" });
  await ada.margin.reply({ id, body: "I think so." });
  await ada.push();
  pull.general("cy", { body: `Yes: ${pull.issueComments[0].html_url}` });
  await ada.pull();
  await ada.margin.dismiss({ id });
  expect(actions(await ada.push())).toEqual(["resolve"]);
  expect(pull.issueComments[0].body).toContain("_Dismissed by Ada");
  await bo.pull();
  expect(await bo.summary()).toEqual([expect.stringMatching(/^dismissed \| Stale\? \| I think so\. \| Yes: /)]);
  await bo.margin.reopen({ id });
  await bo.push();
  await ada.pull();
  expect(await ada.summary()).toEqual([expect.stringMatching(/^open/)]);
  await ada.expectSettled();
});

test("only the branch's threads are sent", async () => {
  const { ada, pull } = await scene();
  ada.repo.git("checkout", "--quiet", "main");
  await ada.add("Merged long ago", { line: 1 });
  ada.repo.commit();
  ada.repo.git("checkout", "--quiet", "feature");
  ada.repo.git("merge", "--quiet", "--no-edit", "main");
  ada.repo.git("checkout", "--quiet", "-b", "experiment");
  await ada.add("Carried over, uncommitted");
  ada.repo.git("checkout", "--quiet", "feature");
  await ada.add("Of this branch");
  pull.sync();
  expect(await ada.push()).toMatchObject({ skipped: 2 });
  expect(pull.reviewComments.map(({ body }) => body.split("\n").at(-1))).toEqual(["Of this branch"]);
});

test("a clone that lacks the head commit still posts on its lines", async () => {
  const { ada, pull, clone } = await scene();
  const bo = await clone();
  await bo.add("Behind", { line: 4 });
  ada.repo.write("guide.md", `New.\n${GUIDE}`);
  ada.repo.commit();
  pull.sync();
  await bo.push();
  expect(pull.reviewComments).toMatchObject([{ line: 5 }]);
});

test("a 422 about the line falls back, and one failure does not stop the rest", async () => {
  const { ada, server, pull } = await scene();
  const long = await ada.add("x".repeat(70_000));
  await ada.margin.reply({ id: long.id, body: "Under the long one" });
  for (const body of ["Forbidden", "Unprocessable", "Fine"]) await ada.add(body);
  server.intercept = async ({ body }, handle) => {
    if (body.includes("Forbidden")) return { status: 403, body: { message: "Resource not accessible" } };
    return /Unprocessable.*"line"/.test(body) ? unprocessable("Line could not be resolved") : handle();
  };
  const result = await ada.push();
  expect(actions(result)).toEqual(["comment as file", "comment as line"]);
  expect(result.unsent.map(({ reason }) => reason)).toEqual([
    expect.stringContaining("over GitHub's limit"),
    expect.stringContaining("403: Resource not accessible"),
    "its thread was not sent.",
  ]);
  server.intercept = (_request, handle) => handle();
  await ada.margin.edit({ id: long.id, body: "Shorter" });
  expect((await ada.push()).unsent).toEqual([]);
  expect(pull.reviewComments).toHaveLength(5);
});

test.each(["after", "before"])("a connection that drops %s each comment is stored leaves one copy", async (when) => {
  const { ada, server, pull } = await scene();
  await ada.margin.reply({ id: (await ada.add("One")).id, body: "Two" });
  const seen = new Set();
  server.intercept = async ({ isWrite, body }, handle) => {
    if (!isWrite || seen.has(body)) return handle();
    seen.add(body);
    if (when === "after") await handle();
    return "drop";
  };
  expect((await ada.push()).unsent).toEqual([]);
  expect(pull.reviewComments).toHaveLength(2);
  await ada.expectSettled();
});

test("when the network stays down, the rest is named and the next push completes it", async () => {
  const { ada, server, pull, writes } = await scene();
  await ada.add("One");
  await ada.add("Two", { document: "other.txt" });
  server.intercept = async (_request, handle) => {
    const reply = await handle();
    return pull.reviewComments.length > 0 ? "drop" : reply;
  };
  expect((await ada.push()).unsent).toHaveLength(2);
  expect(writes()).toHaveLength(1);
  server.intercept = (_request, handle) => handle();
  expect(actions(await ada.push())).toEqual(["comment as general"]);
  await ada.expectSettled();
  expect(await ada.summary()).toEqual(["open | One", "open | Two"]);
});

test("two clones that push at the same moment leave one copy", async () => {
  const { ada, server, pull, clone, writes } = await scene();
  const { id } = await ada.add("Shared");
  await ada.margin.reply({ id, body: "Shared too" });
  ada.repo.commit();
  const bo = await clone();
  await bo.margin.reply({ id, body: "Only Bo's" });
  // Neither's first comment is stored until both have decided to post it.
  const waiting = [];
  server.intercept = async ({ isWrite }, handle) => {
    if (isWrite && waiting.length < 2)
      await new Promise((go) => waiting.push(go) === 2 && waiting.map((release) => release()));
    return handle();
  };
  const results = await Promise.all([ada.push(), bo.push()]);
  expect(results.flatMap(({ unsent }) => unsent)).toEqual([]);
  expect(writes().some(({ method }) => method === "DELETE")).toBe(true);
  expect(pull.reviewComments.map(({ body }) => body.split("\n").at(-1))).toEqual(["Shared", "Shared too", "Only Bo's"]);
  await ada.pull();
  expect(await ada.summary()).toEqual(["open | Shared | Shared too | Only Bo's"]);
  await bo.expectSettled();
});

test("rate limits are waited out when short, and reported when long", async () => {
  const { ada, server, pull } = await scene();
  await ada.margin.reply({ id: (await ada.add("One")).id, body: "Two" });
  server.writeGapMs = 300;
  expect((await ada.push({}, 10)).unsent).toEqual([]);
  expect(ada.warnings).toContain("GitHub's rate limit is reached; waiting 30 s.");
  expect(pull.reviewComments).toHaveLength(2);

  let refusals = 0;
  server.intercept = async (_request, handle) =>
    refusals++ === 0 ? { status: 429, body: { message: "Slow down" }, headers: { "retry-after": "7" } } : handle();
  await ada.pull();
  expect(ada.warnings.at(-1)).toContain("waiting 7 s");
  server.hourly.remaining = 0;
  await expect(ada.pull()).rejects.toMatchObject({ code: 1, hint: expect.stringMatching(/after \d\d:\d\d UTC/) });
});

test("a server with only the calls and fields for review comments is enough, both ways", async () => {
  const { ada, clone, review, server, pull } = await scene();
  const bo = await clone();
  const sparse = ({ id, path, body, user, line, in_reply_to_id }) => ({ id, path, body, user, line, in_reply_to_id });
  server.intercept = async ({ url, method }, handle) => {
    if (!/\/pulls\/7\/|\/pulls\/comments\//.test(url.pathname)) return { status: 404, body: { message: "Not Found" } };
    const reply = await handle();
    return method === "GET" && url.pathname.endsWith("/comments") ? { ...reply, body: reply.body.map(sparse) } : reply;
  };
  review("Why?");
  await ada.add("Inside", { line: 4 });
  await ada.add("Outside", { document: "other.txt", line: 1 });
  expect(actions(await ada.push({ pr: 7 }))).toEqual(["comment as line", "comment as file"]);
  expect(pull.reviewComments[2].body).toContain("> Nobody touched this file.");
  expect(await ada.push({ pr: 7 })).toMatchObject({ changes: [], unsent: [] });
  await bo.pull({ pr: 7 });
  expect((await bo.margin.list()).map((one) => [one.body, one.documentId, one.location.start.line])).toEqual([
    ["Why?", "guide.md", 3],
    ["Inside", "guide.md", 4],
    ["Outside", "other.txt", 1],
  ]);
  expect(bo.warnings).toEqual(["The server has no GraphQL API, so resolution was not pulled."]);
});

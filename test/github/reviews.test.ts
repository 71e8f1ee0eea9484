import { expect, test } from "vitest";
import { actions, scene } from "./scene.ts";
import { diffEntry, invalid, unprocessable } from "./stand-in/shapes.ts";

const lastLines = (comments) => comments.map(({ body }) => body.split("\n").at(-1));

test("twenty threads on lines and files are one notification, and their replies another", async () => {
  const { ada, pull } = await scene();
  const ids = [];
  for (let index = 0; index < 20; index++) ids.push((await ada.add(`T${index}`, { line: index % 4 ? 3 : 19 })).id);
  const { changes, unsent } = await ada.push();
  expect([pull.notifications, pull.reviewComments.length, unsent]).toEqual([1, 20, []]);
  expect(changes.filter(({ as }) => as === "file")).toHaveLength(5);
  expect(new Set(changes.map(({ url }) => url))).toEqual(new Set(pull.reviewComments.map((one) => one.html_url)));

  for (const body of ["A", "B"]) for (const id of ids.slice(0, 2)) await ada.margin.reply({ id, body });
  await ada.push();
  expect([pull.notifications, lastLines(pull.reviewComments.slice(20))]).toEqual([2, ["A", "B", "A", "B"]]);
  await ada.expectSettled();
});

test("more threads than GitHub takes in a review go in two", async () => {
  const { ada, pull, server } = await scene();
  server.maxPage = 100;
  await ada.margin.batch(Array.from({ length: 40 }, () => ({ op: "add", document: "guide.md", line: 3, body: "x" })));
  expect((await ada.push()).unsent).toEqual([]);
  expect([pull.notifications, pull.reviewComments.length]).toEqual([2, 40]);
});

test("one refused line moves only its own thread", async () => {
  const { ada, pull, server } = await scene();
  for (const body of ["A", "B", "C", "D", "Refused", "F"]) await ada.add(body);
  server.intercept = async ({ body }, handle) =>
    body.includes("Refused") && body.includes('"line"') ? unprocessable("Line could not be resolved") : handle();
  expect((await ada.push()).changes.map(({ as }) => as)).toEqual(["line", "line", "line", "line", "file", "line"]);
  expect(pull.reviewComments).toHaveLength(6);
  await ada.expectSettled();
});

test.each([1, 3])("while the account has a pending review, %i threads wait for their own lines", async (count) => {
  const { ada, pull } = await scene();
  for (let index = 0; index < count; index++) await ada.add("Mine");
  const pending = pull.reviews.create("ada", { comments: [{ path: "guide.md", line: 3, body: "Half written" }] });
  const { changes, unsent } = await ada.push();
  expect([changes, unsent.length, pull.issueComments]).toEqual([[], count, []]);
  for (const { reason } of unsent) expect(reason).toMatch(/only have one pending review.*Submit or discard/);
  pull.reviews.submit("ada", pending.id, { event: "COMMENT", body: "Done" });
  expect(actions(await ada.push())).toEqual(Array(count).fill("comment as line"));
});

test("'submitted too quickly' is waited out, and no other 422 moves a thread", async () => {
  const { ada, pull, server } = await scene();
  await ada.add("Mine");
  for (const refusal of [invalid("base", "was submitted too quickly"), invalid("commit_id", "is not part of it")]) {
    server.intercept = async ({ isWrite }, handle) => (isWrite ? refusal : handle());
    const { unsent } = await ada.push();
    expect(unsent[0].reason).toContain(refusal.body.errors[0].message);
  }
  expect(pull.notifications).toBe(0);
  let tries = 0;
  server.intercept = async ({ isWrite }, handle) =>
    isWrite && tries++ < 2 ? invalid("pull_request_review_thread.base", "was submitted too quickly") : handle();
  expect(actions(await ada.push())).toEqual(["comment as line"]);
});

test.each([0, 1, 2].flatMap((step) => [`${step} before`, `${step} after`]))(
  "a review leaves one copy of each thread when the answer to its write %s storing is lost",
  async (moment) => {
    const { ada, pull, server } = await scene();
    for (const line of [3, 4, 19]) await ada.add(`On ${line}`, { line });
    let step = 0;
    server.intercept = async ({ isWrite }, handle) => {
      if (!isWrite || !moment.startsWith(String(step++))) return handle();
      if (moment.endsWith("after")) await handle();
      return { status: 502 };
    };
    expect((await ada.push()).unsent).toEqual([]);
    expect([pull.notifications, lastLines(pull.reviewComments)]).toEqual([1, ["On 3", "On 4", "On 19"]]);
    expect(pull.reviews.all).toHaveLength(1);
    await ada.expectSettled();
  },
);

test("the pending review of an interrupted push is discarded by the next, unless the user has written in it", async () => {
  const { ada, pull, server } = await scene();
  for (const line of [3, 19]) await ada.add(`On ${line}`, { line });
  server.intercept = async (_request, handle) => (pull.reviews.all.length > 0 ? "drop" : handle());
  expect((await ada.push()).unsent).toHaveLength(2);
  server.intercept = (_request, handle) => handle();

  const [{ id }] = pull.reviews.all;
  pull.reviews.add("ada", id, pull.draft("ada", { path: "guide.md", line: 4, body: "By hand" }));
  expect((await ada.push()).unsent[0].reason).toContain("pending review");
  expect(pull.reviews.commentsOf(id).pop().body).toBe("By hand");
  expect(actions(await ada.push())).toEqual(["comment as line", "comment as file"]);
  expect(pull.reviews.all).toMatchObject([{ state: "COMMENTED" }]);
});

test("when GraphQL fails, comments still go both ways", async () => {
  const { ada, pull, review, server } = await scene();
  review("Theirs");
  for (const line of [3, 4, 19]) await ada.add(`On ${line}`, { line });
  const limited = { data: null, errors: [{ type: "FORBIDDEN", message: "Not for this token" }] };
  server.intercept = async ({ url }, handle) =>
    url.pathname === "/graphql" ? { status: 200, body: limited } : handle();
  expect(actions(await ada.pull())).toEqual(["comment"]);
  expect(ada.warnings).toEqual(["Resolution was not pulled: GitHub answered: Not for this token"]);
  expect((await ada.push()).unsent).toEqual([]);
  expect([pull.notifications, pull.reviewComments.length]).toEqual([3, 4]);
});

test("an app's token is told what resolving needs", async () => {
  const { ada, clone } = await scene();
  await ada.margin.resolve({ id: (await ada.add("Mine")).id });
  ada.repo.commit();
  expect((await (await clone("app")).push()).unsent).toMatchObject([
    { action: "resolve", reason: expect.stringContaining("`contents: write`") },
  ]);
});

test("a file wins over another that once had its name", async () => {
  const { ada, pull } = await scene();
  pull.files().unshift({ ...diffEntry("archive.md", "@@ -1 +1 @@\n-a\n+b"), previous_filename: "guide.md" });
  await ada.add("On the new guide");
  await ada.push();
  expect(pull.reviewComments).toMatchObject([{ path: "guide.md", line: 3 }]);
});

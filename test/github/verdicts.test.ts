import { expect, test } from "vitest";
import { actions, GUIDE, scene } from "./scene.ts";

/** Each standing verdict as its author, what it says, whether it is stale, and its text. */
async function verdicts({ margin }) {
  const all = (await margin.review({ range: "main" })).verdicts;
  return all
    .map(({ author, verdict, stale, body }) => [author.id, verdict, stale && "stale", body].filter(Boolean).join(" "))
    .sort();
}

async function withBase(person) {
  person.repo.git("branch", "main", "origin/main");
  person.repo.git("remote", "set-head", "origin", "main");
  return person;
}

test("general comments and summaries are threads on the branch, and are answered and begun from here", async () => {
  const { ada, pull, clone } = await scene();
  const bo = await clone();
  const summary = pull.reviews.create("cy", { event: "COMMENT", body: "Two thoughts." });
  pull.reviews.create("ada", { body: "Not submitted" });
  const general = pull.general("di", { body: "When does this ship?" });
  await ada.pull();
  const threads = await ada.margin.list();
  expect(threads.map(({ documentId, body, author }) => [documentId, body, author.name])).toEqual([
    [".", "Two thoughts.", "cy"],
    [".", "When does this ship?", "di"],
  ]);
  for (const { id } of threads) await ada.margin.reply({ id, body: "Noted." });
  await ada.margin.resolve({ id: threads[1].id });
  await ada.margin.add({ document: ".", body: "Please squash." });
  expect(actions(await ada.push())).toEqual(["comment as general", "reply", "reply"]);
  expect(pull.issueComments.map(({ body }) => body)).toEqual(
    ["ship", "squash", summary.html_url, general.html_url].map((part) => expect.stringContaining(part)),
  );
  pull.reviews.edit("cy", summary.id, { body: "Three thoughts." });
  expect(actions(await ada.pull())).toEqual(["edit"]);
  await ada.expectSettled();
  await bo.pull();
  expect((await bo.summary()).sort()).toEqual([
    "open | Please squash.",
    "open | Three thoughts. | Noted.",
    "open | When does this ship? | Noted.",
  ]);
});

test("each account's last verdict counts, until it is dismissed or the change differs", async () => {
  const { ada, pull } = await scene();
  pull.reviews.create("cy", { event: "REQUEST_CHANGES", body: "Say why." });
  const approval = pull.reviews.create("di", { event: "APPROVE" });
  pull.reviews.create("stranger", { event: "APPROVE", body: "Nice!" });
  expect(actions(await ada.pull())).toEqual(["comment", "request-changes", "approve"]);
  expect(await verdicts(ada)).toEqual(["github:cy changes-requested Say why.", "github:di approved"]);
  await ada.expectSettled();

  const second = pull.reviews.create("cy", { event: "APPROVE", body: "Fine." });
  pull.reviews.create("cy", { event: "COMMENT", body: "One more thought." });
  pull.reviews.dismiss(approval.id, { message: "Too early" });
  await ada.pull();
  pull.reviews.edit("cy", second.id, { body: "Fine now." });
  await ada.pull();
  ada.repo.commit();
  expect(await verdicts(ada)).toEqual(["github:cy approved Fine now."]);
  ada.repo.write("guide.md", `${GUIDE}More.\n`);
  ada.repo.commit();
  pull.sync();
  await ada.expectSettled();
  expect(await verdicts(ada)).toEqual(["github:cy approved stale Fine now."]);
});

test("the gate counts pulled verdicts, and the base's mailmap says whose they are", async () => {
  const { ada, pull } = await scene();
  const { repo, margin } = ada;
  await margin.init({ layout: "parts" });
  const findings = async () => {
    await ada.pull();
    if (repo.git("status", "--porcelain")) repo.commit();
    return (await margin.check({ base: "main", requireApprovals: 1 })).findings.map(({ code }) => code);
  };
  const objection = pull.reviews.create("di", { event: "REQUEST_CHANGES", body: "No." });
  pull.reviews.create("cy", { event: "APPROVE" });
  expect(await findings()).toEqual(["changes-requested"]);
  pull.reviews.dismiss(objection.id, { message: "Settled" });
  expect(await findings()).toEqual([]);

  repo.git("checkout", "--quiet", "main");
  repo.write(".mailmap", "<ada@example.com> <github:cy>\n");
  repo.commit();
  repo.git("checkout", "--quiet", "feature");
  expect(await findings()).toEqual(["uncounted-verdict", "too-few-approvals"]);
});

test("a verdict on a commit that the clone lacks is stale until that is fetched", async () => {
  const { ada, pull, clone } = await scene();
  const bo = await withBase(await clone());
  ada.repo.write("guide.md", `${GUIDE}More.\n`);
  ada.repo.commit();
  pull.sync();
  pull.reviews.create("cy", { event: "APPROVE" });
  await bo.pull();
  expect(await verdicts(bo)).toEqual(["github:cy approved stale"]);
  await ada.pull();
  bo.repo.git("pull", "--quiet");
  await bo.pull();
  expect(await verdicts(bo)).toEqual(["github:cy approved"]);
  bo.merge(ada);
  expect(await verdicts(bo)).toEqual(["github:cy approved"]);
  expect((await bo.margin.check()).findings).toEqual([]);
});

test("the user's verdict goes once, counts once in every clone, and can be withdrawn", async () => {
  const { ada, pull, clone, server } = await scene();
  const bo = await withBase(await clone());
  const there = () => pull.reviews.all.map(({ state, user }) => `${user.login} ${state}`);
  pull.reviews.create("ada", { event: "REQUEST_CHANGES", body: "Long ago." }).submitted_at = "2020-01-01T00:00:00Z";
  await ada.pull();
  await ada.margin.approve({ body: "Good." });
  expect(actions(await ada.push({ dryRun: true }))).toEqual(["approve"]);
  server.intercept = async ({ isWrite }, handle) => handle().then((reply) => (isWrite ? "drop" : reply));
  expect(await ada.push()).toMatchObject({ changes: [{ action: "approve" }], unsent: [] });
  server.intercept = (_request, handle) => handle();
  expect(there()).toEqual(["ada CHANGES_REQUESTED", "ada APPROVED"]);
  for (const reader of [ada, bo]) {
    await reader.pull();
    expect(await verdicts(reader)).toEqual(["ada@example.com approved Good."]);
    await reader.expectSettled();
  }
  bo.merge(ada);
  expect(await verdicts(bo)).toEqual(["ada@example.com approved Good."]);

  await ada.margin.approve({ withdraw: true });
  expect(actions(await ada.push())).toEqual(["withdraw"]);
  await ada.margin.requestChanges({ body: "On second thought." });
  await ada.pull();
  expect(actions(await ada.push())).toEqual(["request-changes"]);
  expect(there().slice(1)).toEqual(["ada DISMISSED", "ada CHANGES_REQUESTED"]);
  pull.reviews.create("ada", { event: "APPROVE" });
  await ada.pull();
  expect(await verdicts(ada)).toEqual(["ada@example.com approved"]);
  await ada.expectSettled();
});

test("no verdict is sent that is someone else's, arrived with the branch, or is about another change", async () => {
  const { ada, pull, clone } = await scene();
  const bo = await withBase(await clone());
  const pushed = async (person = ada) => {
    expect(await person.push()).toMatchObject({ changes: [], unsent: [] });
    return person.warnings
      .splice(0)
      .filter((warning) => warning.startsWith("Your verdict"))
      .join();
  };
  await ada.margin.approve({ authorId: "agent:one", authorName: "Agent" });
  expect(await pushed()).toBe("");
  await bo.margin.approve({ authorId: "ada@example.com", authorName: "Ada" });
  ada.merge(bo);
  expect(await pushed()).toContain("not given in this clone");

  await ada.margin.approve({});
  for (const [name, reason] of [
    ["author", "your own pull request"],
    ["app", "belongs to an app"],
  ]) {
    ada.repo.sandbox.env.GITHUB_TOKEN = `token-of-${name}`;
    expect(await pushed()).toContain(reason);
  }
  ada.repo.sandbox.env.GITHUB_TOKEN = "token-of-ada";
  bo.repo.write("guide.md", `${GUIDE}Slipped in.\n`);
  ada.merge(bo);
  pull.sync();
  expect(await pushed()).toContain("has changed since you gave it");
  await ada.margin.approve({});
  pull.reviews.create("ada", { event: "REQUEST_CHANGES", body: "No." }).submitted_at = "2100-01-01T00:00:00Z";
  expect(await pushed()).toContain("another on GitHub since");
  expect(pull.reviews.all).toHaveLength(1);
});

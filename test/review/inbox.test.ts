import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { mentions } from "../../lib/core/review/mentions.ts";
import { People } from "../../lib/core/review/people.ts";
import { ADA, BO, createRepo } from "../support/sandbox.ts";
import { CY, LAYOUTS, replaceIn, topic } from "./rounds.ts";

const reasons = async (margin) =>
  (await margin.inbox()).map(({ reason, branch, body }) => `${reason} ${branch} ${body}`.trim());
const turns = async (margin) => (await margin.status()).turn.map(({ person, reason }) => `${person.name} ${reason}`);

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  test("each reason holds until it is answered, whichever branch is checked out", async () => {
    const { repo, ada, bo, cy } = await topic(layout);
    const fromMain = async (margin) => {
      if (repo.git("status", "--porcelain")) repo.commit("Comments");
      repo.git("switch", "--quiet", "main");
      const found = await reasons(margin);
      repo.git("switch", "--quiet", "topic");
      expect(await reasons(margin)).toEqual(found);
      return found;
    };
    await ada.requestReview({ reviewers: `Bo <${BO.id}>`, body: "Please." });
    expect(await fromMain(bo)).toEqual(["review-requested topic Please."]);
    expect(await turns(ada)).toEqual(["Bo review-requested"]);

    const { id } = await bo.add({ document: "a.txt", line: 10, kind: "request", body: "Why, @cy?" });
    await bo.requestChanges({ body: "See above." });
    expect(await reasons(bo)).toEqual([]);
    expect(await fromMain(ada)).toEqual(["open-on-my-branch topic Why, @cy?"]);
    expect(await cy.inbox()).toMatchObject([{ reason: "mention", comment: { id, location: { start: { line: 10 } } } }]);
    expect(await ada.status()).toMatchObject({
      branch: "topic",
      layout,
      openThreads: 1,
      openRequests: 1,
      authors: [ADA],
    });
    expect(await turns(ada)).toEqual(["Ada changes-requested"]);

    await ada.reply({ id, body: "Fixed." });
    replaceIn(repo, "a.txt", "ten", "TEN");
    repo.commit();
    expect(await reasons(ada)).toEqual([]);
    expect(await fromMain(bo)).toEqual(["changed-since-review topic See above.", "reply topic Fixed."]);
    expect(await reasons(cy)).toEqual(["mention topic Why, @cy?"]);
    expect(await turns(ada)).toEqual(["Bo changed-since-review"]);

    await bo.resolve({ id });
    await bo.approve();
    for (const person of [ada, bo, cy]) expect(await reasons(person)).toEqual([]);
    expect(await turns(ada)).toEqual([]);
  });
});

test("a thread that many branches have is listed once, and a merged branch asks for nothing", async () => {
  const { repo, ada, bo } = await topic();
  await ada.requestReview({ reviewers: BO.id });
  await ada.add({ document: "a.txt", body: "@bo@example.com, look." });
  repo.commit();
  repo.git("branch", "stacked");
  const elsewhere = await repo.clone().open({ author: BO });
  expect(await reasons(bo)).toEqual(["review-requested topic", "mention topic @bo@example.com, look."]);
  repo.git("switch", "--quiet", "main");
  expect(await (await repo.clone().open({ author: BO })).inbox()).toMatchObject([
    { ref: "origin/topic" },
    { ref: "origin/topic" },
  ]);
  repo.git("merge", "--quiet", "--no-ff", "--no-edit", "topic");
  expect(await reasons(bo)).toEqual(["mention main @bo@example.com, look."]);
  expect((await elsewhere.inbox()).at(-1)).toMatchObject({ reason: "mention" });
});

test("status counts what no remote has, and works before the first commit", async () => {
  const empty = await createRepo().open();
  expect(await empty.status()).toMatchObject({ branch: "main", base: null, unsent: 0, turn: [] });
  expect(await empty.inbox()).toEqual([]);
  const { repo, bo } = await topic();
  repo.remote();
  await bo.add({ document: "a.txt", body: "One." });
  repo.commit();
  await bo.approve();
  expect(await bo.status()).toMatchObject({ unsent: 2 });
  await bo.sync();
  expect(await bo.status()).toMatchObject({ unsent: 0 });
});

test.each([
  ["@cy", true],
  ["(cc @CY.)", true],
  ["@cy@example.com", true],
  ["@cyril, by the mailmap", true],
  ["@old@example.org", true],
  ["`code` and @cy", true],
  ["- a list\n\n    @cy, in it", true],
  ["cy@example.com", false],
  ["write to ada@cy", false],
  ["@cy@example.net", false],
  ["@cyan", false],
  ["@cy/tools", false],
  ["https://example.com/@cy", false],
  ["`@cy`", false],
  ["```\n@cy\n```", false],
  ["Like so:\n\n    @cy", false],
])("%j mentions Cy: %s", async (body, expected) => {
  const people = new People("Cyril Smith <cy@example.com> <old@example.org>\n");
  expect(await mentions(body, people.handlesOf(CY))).toBe(expected);
});

test("a request shows once a shallow clone is deepened, or a graft is taken away", async () => {
  const { repo, ada } = await topic();
  await ada.requestReview({ reviewers: `Bo <${BO.id}>` });
  repo.commit();
  repo.git("switch", "--quiet", "main");
  const clone = repo.clone("clone", "--depth=1", "--no-single-branch");
  const hints = [];
  const bo = await clone.open({ author: BO, onWarning: ({ message }) => hints.push(message) });
  const inbox = async () => {
    // A file that has only just changed is never cached.
    await sleep(40);
    return reasons(bo);
  };
  expect(await inbox()).toEqual([]);
  expect(hints).toEqual([expect.stringContaining("--unshallow")]);
  clone.git("fetch", "--quiet", "--unshallow");
  expect(await inbox()).toEqual(["review-requested topic"]);
  clone.git("replace", "--graft", "origin/topic");
  expect(await inbox()).toEqual([]);
  clone.git("replace", "--delete", clone.git("rev-parse", "origin/topic").trim());
  expect(await inbox()).toEqual(["review-requested topic"]);
});

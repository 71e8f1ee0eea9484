import { describe, expect, test } from "vitest";
import { ADA, BO } from "../support/sandbox.ts";
import { CY, LAYOUTS, onMain, replaceIn, topic } from "./rounds.ts";

const summary = ({ verdicts }) => verdicts.map(({ author, verdict, stale }) => [author.name, verdict, stale]);

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  test("a request is open until a verdict, and each person's newest verdict counts", async () => {
    const { repo, ada, bo, cy } = await topic(layout);
    await ada.requestReview({ reviewers: [BO.id, CY.id], body: "Please." });
    await bo.requestChanges({ body: "Why ten?" });
    expect((await ada.review()).requests).toMatchObject([{ reviewer: { id: CY.id }, author: ADA, body: "Please." }]);
    await cy.approve();
    replaceIn(repo, "a.txt", "ten", "TEN");
    repo.commit();
    await bo.approve({ body: "Better." });
    const review = await ada.review();
    expect(review.requests).toEqual([]);
    expect(review.verdicts).toMatchObject([
      { author: CY, verdict: "approved", stale: true, verified: false, body: "" },
      { author: BO, verdict: "approved", stale: false, body: "Better.", at: expect.any(String) },
    ]);
    await ada.requestReview({ reviewers: "cy" });
    await bo.approve({ withdraw: true });
    expect(summary(await ada.review())).toEqual([["Cy", "approved", true]]);
    expect((await ada.review()).requests.map(({ reviewer }) => reviewer.id)).toEqual([BO.id, CY.id]);
    await ada.requestReview({ reviewers: "bo", withdraw: true });
    expect((await ada.review()).requests).toHaveLength(1);
  });

  test("a thread on the branch as a whole is a thread like any other", async () => {
    const { repo, ada, bo } = await topic(layout);
    const { id } = await bo.add({ document: ".", body: "Split this up." });
    await ada.reply({ id, body: "It is one line." });
    if (layout !== "side") repo.commit();
    expect(await ada.reanchor({ all: true })).toEqual([]);
    expect(await ada.list()).toMatchObject([{ id, documentId: ".", location: null, replyCount: 1, branch: "topic" }]);
    expect((await ada.review()).opened).toMatchObject([{ id }]);
    expect(await ada.check()).toMatchObject({ ok: true, findings: [] });
    await ada.resolve({ id });
    expect(await ada.list()).toEqual([]);
  });

  test("verdicts follow a rename and a detached HEAD, and do not pass to the next branch of the name", async () => {
    const { repo, ada, bo } = await topic(layout);
    await bo.requestChanges({ body: "No." });
    repo.git("commit", "--quiet", "--allow-empty", "--message", "Nothing");
    if (layout !== "side") repo.commit();
    repo.git("switch", "--quiet", "--create", "stacked");
    expect(summary(await ada.review())).toEqual([]);
    repo.git("branch", "--quiet", "-D", "topic");
    expect(summary(await ada.review())).toEqual([["Bo", "changes-requested", false]]);
    repo.git("switch", "--quiet", "--detach", "main");
    repo.git("merge", "--quiet", "--no-ff", "--no-edit", "stacked");
    expect(summary(await ada.review())).toEqual([["Bo", "changes-requested", false]]);

    repo.git("switch", "--quiet", "main");
    repo.git("merge", "--quiet", "--squash", "stacked");
    repo.commit("Squashed");
    repo.git("switch", "--quiet", "--create", "topic");
    replaceIn(repo, "a.txt", "line 20\n", "twenty\n");
    repo.commit();
    expect(summary(await ada.review())).toEqual([]);
  });
});

test("a wrong clock does not bring an old verdict back", async () => {
  const { repo, ada, bo } = await topic();
  await (await repo.open({ author: BO, now: () => new Date("2099-01-01") })).requestChanges({ body: "No." });
  await bo.approve();
  expect(summary(await ada.review())).toEqual([["Bo", "approved", false]]);
});

test("what cannot be a verdict is refused, with what to do", async () => {
  const { repo, bo } = await topic();
  const refusal = (message: RegExp) => ({ code: 3, message: expect.stringMatching(message), hint: expect.any(String) });
  await expect(bo.requestChanges()).rejects.toMatchObject(refusal(/body is required/));
  await expect(bo.approve({ withdraw: true })).rejects.toMatchObject(refusal(/no verdict/));
  await expect(bo.approve({ fingerprint: "0" })).rejects.toMatchObject(refusal(/no longer/));
  await expect(bo.add({ document: ".", line: 1, body: "Hm." })).rejects.toMatchObject(refusal(/as a whole/));
  repo.append("b.txt", "more\n");
  await expect(bo.approve()).rejects.toMatchObject(refusal(/uncommitted edits to 'b.txt'/));
  repo.git("stash", "--quiet");
  repo.git("switch", "--quiet", "main");
  await expect(bo.approve()).rejects.toMatchObject(refusal(/default branch/));
  repo.git("switch", "--quiet", "--create", "empty");
  await expect(bo.approve()).rejects.toMatchObject(refusal(/changes nothing/));
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("a reviewer is named by address, by name or through the mailmap", async () => {
  const { repo, ada, bo } = await topic();
  await bo.add({ document: "a.txt", body: "Hello." });
  onMain(repo, () => repo.write(".mailmap", "Robert Tables <robert@example.com> <bo@example.com>\n"));
  repo.git("merge", "--quiet", "--no-edit", "main");
  const ask = async (reviewers: string) => (await ada.requestReview({ reviewers }))[0].reviewer.id;
  expect(await ask("new@example.org")).toBe("new@example.org");
  for (const name of ["@bo", "robert", "Robert Tables"]) expect(await ask(name)).toBe("robert@example.com");
  await expect(ask("robret")).rejects.toMatchObject({ code: 3, hint: expect.stringMatching(/nearest: Robert Tables/) });
  await bo.approve();
  expect((await ada.review()).requests.map(({ reviewer }) => reviewer.id)).toEqual(["new@example.org"]);
});

test("the fingerprint of a diff that shows untracked files serves for a verdict on what is committed", async () => {
  const { repo, bo } = await topic();
  repo.write("notes.txt", "Mine.\n");
  const { fingerprint } = await bo.diff();
  const warnings = [];
  const warned = await repo.open({ author: BO, onWarning: ({ message }) => warnings.push(message) });
  expect(await warned.approve({ fingerprint })).toMatchObject({ verdict: "approved", stale: false });
  expect(warnings).toEqual([expect.stringContaining("untracked files")]);
  replaceIn(repo, "a.txt", "ten", "TEN");
  repo.git("commit", "--quiet", "--message", "Shout", "a.txt");
  await expect(bo.approve({ fingerprint })).rejects.toThrow("no longer");
});

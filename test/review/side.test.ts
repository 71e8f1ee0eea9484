import { expect, test } from "vitest";
import { BO } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { CY, onMain, replaceIn, topic } from "./rounds.ts";

const REF = "origin/topic";
const idsOf = (comments) => comments.map(({ id }) => id);

test("a whole review needs no checkout, and the gate reads it in a detached clone", async () => {
  const { repo, ada } = await topic("side");
  const remote = repo.remote();
  repo.git("push", "--quiet", "origin", "main", "topic");
  remote.git("symbolic-ref", "HEAD", "refs/heads/main");
  await ada.requestReview({ reviewers: BO.id });
  await ada.sync();
  const clone = remote.clone("bo");
  // Another branch at the same commit must not make the name doubtful.
  clone.git("branch", "--no-track", "copy", REF);
  clone.append("b.txt", "Bo's own work\n");
  const bo = await clone.open({ author: BO });
  expect(await bo.inbox()).toMatchObject([{ reason: "review-requested", ref: REF }]);
  const { id } = await bo.add({ ref: REF, document: "a.txt", newLine: 10, kind: "request", body: "Why?" });
  await bo.add({ ref: REF, document: ".", body: "Small." });
  await bo.requestChanges({ ref: REF, body: "See above." });
  expect(await bo.status({ ref: REF })).toMatchObject({ openThreads: 2, unsent: 3, requests: [] });
  expect(await bo.status()).toMatchObject({ branch: "main", openThreads: 0, verdicts: [] });
  await bo.sync();

  await ada.sync();
  expect((await ada.inbox()).map(({ reason }) => reason)).toEqual(["open-on-my-branch", "open-on-my-branch"]);
  replaceIn(repo, "a.txt", "ten", "ten!");
  repo.git("commit", "--quiet", "--all", "--amend", "--no-edit");
  repo.git("push", "--quiet", "--force", "origin", "topic");
  clone.git("fetch", "--quiet");
  clone.git("branch", "--no-track", "--force", "copy", REF);
  expect(await bo.inbox()).toMatchObject([{ reason: "changed-since-review" }]);
  expect(await bo.diff({ range: `..${REF}`, sinceReview: true })).toMatchObject({
    files: [{ path: "a.txt", threads: [{ comment: { id }, line: 10 }] }],
    threads: [{ comment: { body: "Small." } }],
  });
  await bo.approve({ ref: REF });
  await bo.sync();
  expect(clone.git("status", "--porcelain")).toMatch(/^ ?M b.txt$/);

  const job = remote.clone("job");
  job.git("switch", "--quiet", "--detach", REF);
  const gate = "check --base origin/main --require-approvals 1 --fail-on request --scope branch --json".split(" ");
  expect(JSON.parse((await cli(job, gate)).stdout).findings).toMatchObject([{ code: "request", id }]);
  await bo.resolve({ ref: REF, id });
  await bo.sync();
  job.git("fetch", "--quiet");
  expect((await cli(job, gate)).code).toBe(0);
});

test("review tells what was said on the branch from what the base has", async () => {
  const { repo, ada, bo } = await topic("side");
  repo.git("switch", "--quiet", "main");
  const onLine = async (line: number) => (await bo.add({ document: "a.txt", line, body: `On ${line}.` })).id;
  const [answered, resolved] = [await onLine(20), await onLine(25), await onLine(30)];
  repo.git("switch", "--quiet", "--create", "other");
  repo.git("commit", "--quiet", "--allow-empty", "--message", "Other");
  await onLine(10);
  repo.git("switch", "--quiet", "topic");
  const opened = await onLine(35);
  await ada.reply({ id: answered, body: "Yes." });
  await ada.resolve({ id: resolved });
  const { id: onEdit } = await bo.add({ document: "a.txt", line: 10, body: "Ten?" });
  repo.git("commit", "--quiet", "--amend", "--message", "Reworded");
  repo.git("commit", "--quiet", "--allow-empty", "--message", "Later");
  const [{ threads }] = (await ada.diff({ commit: "HEAD^" })).files;
  expect(threads.filter(({ line }) => line === 10)).toMatchObject([{ comment: { id: onEdit } }]);
  await bo.delete({ id: onEdit });
  const lists = Object.entries(await ada.review()).filter(([, list]) => Array.isArray(list) && list.length > 0);
  expect(Object.fromEntries(lists.map(([name, list]) => [name, idsOf(list)]))).toEqual({
    opened: [opened],
    answered: [answered],
    replies: [expect.any(String)],
    resolved: [resolved],
  });
});

test.each(["a squash onto other edits", "a rebase"])("after %s, a name starts with no verdicts", async (how) => {
  const { repo, ada, bo } = await topic("side");
  repo.append("b.txt", "more\n");
  repo.commit();
  await bo.requestChanges({ body: "No." });
  await bo.approve();
  onMain(repo, () => (how === "a rebase" ? repo.write("c.txt", "c\n") : replaceIn(repo, "a.txt", "line 2\n", "two\n")));
  repo.git("switch", "--quiet", "main");
  if (how === "a rebase") repo.git("cherry-pick", "main..topic");
  else {
    repo.git("merge", "--quiet", "--squash", "topic");
    repo.commit();
  }
  repo.git("switch", "--quiet", "--force-create", "topic");
  replaceIn(repo, "a.txt", "line 20\n", "twenty\n");
  repo.commit();
  expect((await ada.status()).verdicts).toEqual([]);
});

test("a later commit on the side branch that drops a request for changes does not lift it", async () => {
  const { repo, ada, bo, cy } = await topic("side");
  const remote = repo.remote();
  repo.git("push", "--quiet", "origin", "main", "topic");
  remote.git("symbolic-ref", "HEAD", "refs/heads/main");
  await bo.approve();
  await bo.sync();
  await cy.requestChanges({ body: "No." });
  await ada.sync();
  const job = remote.clone("job", "--branch", "margin-comments");
  job.git("revert", "--no-edit", "HEAD");
  job.git("push", "--quiet");
  job.git("switch", "--quiet", "--detach", REF);
  const { findings } = await (await job.open()).check({ base: "origin/main", requireApprovals: 1 });
  expect(findings).toContainEqual(expect.objectContaining({ code: "changes-requested" }));
});

test("in the other layouts, a verdict on a branch that is not checked out is refused", async () => {
  const { repo, bo } = await topic();
  repo.git("switch", "--quiet", "main");
  await expect(bo.approve({ ref: "topic" })).rejects.toMatchObject({ code: 3, hint: expect.stringMatching(/Switch/) });
  await expect(bo.requestReview({ ref: "topic", reviewers: "ada" })).rejects.toMatchObject({ code: 3 });
  expect(repo.git("status", "--porcelain")).toBe("");
  repo.git("switch", "--quiet", "topic");
  expect(await bo.approve({ ref: "topic" })).toMatchObject({ verdict: "approved" });
});

test("review gives the branch its edits, deletions and reanchors of the base's threads", async () => {
  const { repo, ada, bo } = await topic("side");
  repo.git("switch", "--quiet", "main");
  const onLine = async (line: number) => (await bo.add({ document: "a.txt", line, body: `On ${line}.` })).id;
  const [edited, deleted, moved, before] = [await onLine(20), await onLine(25), await onLine(30), await onLine(35)];
  await bo.edit({ id: before, body: "Edited on main." });
  repo.git("switch", "--quiet", "topic");
  await bo.edit({ id: edited, body: "Edited." });
  await bo.delete({ id: deleted });
  await bo.reanchor({ id: moved, line: 32 });
  expect(await ada.review()).toMatchObject({
    opened: [],
    edited: [{ id: edited }],
    deleted: [{ id: deleted }],
    moved: [{ id: moved }],
  });
});

test.each(["single", "side"])("in the %s layout, a squash ends a branch's round and its threads", async (layout) => {
  const { repo, ada, bo, cy } = await topic(layout);
  const { id } = await bo.add({ document: "a.txt", line: 30, kind: "request", body: "Some day." });
  await ada.reply({ id, body: "Yes." });
  await bo.approve();
  await ada.requestReview({ reviewers: CY.id });
  replaceIn(repo, "a.txt", "ten", "ten!");
  repo.commit();
  expect(await cy.inbox()).toMatchObject([{ reason: "review-requested" }]);
  repo.git("switch", "--quiet", "main");
  repo.git("merge", "--quiet", "--squash", "topic");
  repo.commit("Squashed");
  expect(await cy.inbox()).toEqual([]);

  repo.git("switch", "--quiet", "--force-create", "topic");
  repo.append("b.txt", "more\n");
  repo.commit();
  expect(await ada.status()).toMatchObject({ verdicts: [], openThreads: 0 });
  expect(await ada.review()).toMatchObject({ opened: [] });
  expect(await bo.diff({ sinceReview: true })).toMatchObject({ since: null, threads: [] });
  expect(await ada.check({ base: "main", failOn: "request", scope: "branch" })).toMatchObject({ ok: true });

  await bo.add({ document: "a.txt", line: 5, kind: "request", body: "Now." });
  repo.git("commit", "--quiet", "--amend", "--message", "Reworded");
  expect(await ada.status()).toMatchObject({ openThreads: 1 });
  expect(await ada.check({ base: "main", failOn: "request", scope: "branch" })).toMatchObject({ ok: false });
});

test("a verdict in the middle of a rebase is refused", async () => {
  const { repo, bo } = await topic("side");
  repo.append("b.txt", "more\n");
  repo.commit();
  repo.git("-c", "sequence.editor=sed -i.bak 1s/pick/edit/", "rebase", "--quiet", "--interactive", "main");
  await expect(bo.approve()).rejects.toThrow("a git rebase is in progress");
  expect((await cli(repo, ["status"])).stderr).toContain("a git rebase is in progress");
});

test("sync gives another branch's thread no line of this one's file", async () => {
  const { repo, ada } = await topic("side");
  const remote = repo.remote();
  repo.git("push", "--quiet", "origin", "main", "topic");
  remote.git("symbolic-ref", "HEAD", "refs/heads/main");
  await ada.sync();
  const bo = await remote.clone("bo").open({ author: BO });
  await ada.add({ document: "a.txt", line: 10, body: "Ten?" });
  await ada.sync();
  const { received } = await bo.sync();
  expect(received).toMatchObject([{ documentId: "a.txt" }]);
  expect(received[0].line).toBeUndefined();
});

test("a comment on removed lines shows where its branch is, and not on every branch that has the base", async () => {
  const { repo, ada, bo } = await topic("side");
  repo.git("branch", "stacked");
  const { id } = await bo.add({ document: "a.txt", oldLine: 10, kind: "request", body: "Keep it." });
  expect(idsOf(await ada.list({ ref: "stacked" }))).toEqual([id]);
  repo.git("switch", "--quiet", "main");
  expect(await ada.list()).toEqual([]);
  expect(await ada.check({ failOn: "request" })).toMatchObject({ ok: true });
  repo.git("merge", "--quiet", "topic");
  expect(idsOf(await ada.list())).toEqual([id]);
  repo.git("branch", "--delete", "topic");
  expect(idsOf(await ada.list())).toEqual([id]);
});

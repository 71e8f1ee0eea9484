import { expect, test } from "vitest";
import { BO } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { startSide, startTopic, sync } from "./side-story.ts";
import { bodies, comment, commitComment, LOG } from "./story.ts";

test("a repository moves in with comments committed and not, and out again, losing and doubling nothing", async () => {
  const { ada, bo } = await startSide({
    async before(repo) {
      await commitComment(repo, "committed");
      repo.git("push", "--quiet");
      await comment(repo, "uncommitted");
    },
  });
  const margin = await bo.open();
  await margin.reply({ id: (await margin.list())[0].id, body: "answer" });
  await sync(bo);
  await sync(ada);
  const all = ["answer", "base", "committed", "uncommitted"];
  expect(await bodies(bo)).toEqual(all);

  const leaving = await ada.open();
  await expect(leaving.init({ layout: "single" })).rejects.toThrow("1 comment and 1 reply would be left behind");
  expect(await leaving.land({ all: true })).toEqual({ events: 2, logs: [LOG] });
  expect(await bodies(ada)).toEqual(all);
  expect((await leaving.land({ all: true })).events).toBe(0);
  await leaving.init({ layout: "single" });
  await comment(ada, "back");
  expect(ada.read(LOG).trim().split("\n")).toHaveLength(5);
});

test("land copies one branch's conversation", async () => {
  const { ada } = await startSide();
  startTopic(ada);
  await (await ada.open()).add({ document: "topic.md", body: "mine" });
  expect(await (await ada.open()).land()).toEqual({ events: 1, logs: [".comments/logs/topic.md.jsonl"] });
});

test("a purge reaches the history, the journals and the other clones, and nobody sends the text again", async () => {
  const { ada, bo, remote } = await startSide();
  const secret = await (await ada.open()).add({ document: "guide.md", quote: "brown fox", body: "hunter2" });
  await sync(ada);
  await sync(bo);
  await (await bo.open()).reply({ id: secret.id, body: "oops" });
  await (await bo.open()).edit({ id: secret.id, body: "hunter2 again" });
  await (await ada.open()).delete({ id: secret.id });
  await (await ada.open()).delete({ id: secret.id, purge: true });
  await sync(bo);
  await sync(ada);
  for (const repo of [ada, bo, remote]) {
    expect(repo.git("log", "--all", "--reflog", "-p", "--", ".comments")).not.toMatch(/hunter2|brown fox/);
    expect(repo.run("grep", ["-rl", "hunter2", "."]).stdout).toBe("");
  }
  expect(await bodies(bo)).toEqual(["", "base", "oops"]);
  expect((await (await bo.open()).recover()).events).toEqual([]);
  expect((await (await ada.open()).check()).findings).toEqual([]);
});

test.each([
  ["was rewritten, and 1 comment by Bo went with it", "margin-comments~:refs/heads/margin-comments"],
  ["was deleted, and 2 comments by Ada and Bo went with it", ":margin-comments"],
  ["holds something other than margin's comments, and 2 comments", "main:refs/heads/margin-comments"],
])("a side branch that %s stops a sync until it is recovered", async (message, refspec) => {
  const { ada, bo, remote } = await startSide();
  await (await bo.open({ author: BO })).add({ document: "guide.md", body: "Bo's" });
  await sync(bo);
  // Ada has only fetched it.
  ada.git("fetch", "--quiet");
  remote.git("push", "--quiet", "--force", ".", refspec);
  await comment(ada, "new");
  await expect(sync(ada)).rejects.toMatchObject({ code: 3, message: expect.stringContaining(message) });
  await (await ada.open()).recover();
  await sync(ada);
  await sync(bo);
  expect(await bodies(bo)).toEqual(["Bo's", "base", "new"]);
  expect(remote.git("ls-tree", "--name-only", "margin-comments")).toBe(".comments");
});

test("what was removed on purpose can be let go", async () => {
  const { ada, remote } = await startSide();
  await comment(ada, "unwanted");
  await sync(ada);
  remote.git("branch", "--force", "margin-comments", "margin-comments~");
  expect((await (await ada.open()).recover({ forget: true })).events).toMatchObject([{ body: "unwanted" }]);
  expect((await sync(ada)).sent).toEqual([]);
  expect(await bodies(ada)).toEqual(["base"]);
});

test("a gate refuses without the side branch or a branch's name, and catches up with a newer comment", async () => {
  const { ada, bo: ci, base } = await startSide({ cloneFlags: ["--depth=1"] });
  const codes = async (env = {}) =>
    (await (await ci.open({ env })).check({ failOn: "request" })).findings.map(({ code }) => code);
  expect(await codes()).toEqual(["side-not-fetched"]);
  ci.git("fetch", "--quiet", "origin", "+margin-comments:refs/remotes/origin/margin-comments");
  expect(await codes()).toEqual([]);
  await (await ada.open()).add({ document: base.documentId, kind: "request", body: "Fix it" });
  await sync(ada);
  ci.git("switch", "--quiet", "--detach");
  ci.git("commit", "--quiet", "--allow-empty", "--message", "A forge's merge");
  expect(await codes()).toEqual(["unknown-branch", "request"]);
  expect(await codes({ GITHUB_HEAD_REF: "topic" })).toEqual(["request"]);
});

const sideText = (repo) => repo.git("log", "--patch", "origin/margin-comments");

test("a branch that deletes a document prunes its threads only once it is merged", async () => {
  const { ada, base } = await startSide();
  startTopic(ada);
  ada.git("rm", "--quiet", "guide.md");
  ada.commit("Drop the guide");
  expect(await (await ada.open()).prune()).toEqual([]);
  ada.git("switch", "--quiet", "main");
  ada.git("merge", "--quiet", "topic");
  expect(await (await ada.open()).prune()).toEqual([]);
  ada.git("push", "--quiet");
  expect(await (await ada.open()).prune()).toMatchObject([{ id: base.id }]);
});

test("another branch's suggestion is not applied here, and its thread is exported", async () => {
  const { ada } = await startSide();
  await (await ada.open()).memory.add({ summary: "A note" });
  startTopic(ada);
  const { id } = await (await ada.open()).add({ document: "guide.md", quote: "brown", suggest: "red" });
  ada.git("switch", "--quiet", "main");
  const margin = await ada.open();
  await expect(margin.apply({ id })).rejects.toThrow("is for the branch 'topic'");
  expect(ada.git("status", "--porcelain")).toBe("");
  const { contents, threads } = await margin.export({ format: "w3c" });
  expect(threads).toBe(2);
  expect(contents).toContain("A note");
});

test("review counts what apply and clear did on a branch to the threads of main", async () => {
  const { ada } = await startSide();
  const margin = await ada.open();
  const applied = await margin.add({ document: "guide.md", quote: "brown", suggest: "red" });
  const cleared = await margin.add({ document: "guide.md", body: "Passing", tag: "passing" });
  startTopic(ada);
  await margin.apply({ id: applied.id });
  await margin.clear({ tag: "passing" });
  expect(await margin.review()).toMatchObject({ resolved: [{ id: applied.id }], deleted: [{ id: cleared.id }] });
});

test("SARIF names only files of the work tree", async () => {
  const { ada } = await startSide();
  startTopic(ada);
  await (await ada.open()).add({ document: ".", body: "On the whole branch" });
  const { stdout } = await cli(ada, ["check", "--format", "sarif"]);
  const places = JSON.parse(stdout).runs[0].results.map(({ locations }) => locations[0].physicalLocation);
  expect(places.map(({ artifactLocation }) => artifactLocation.uri)).toEqual(["guide.md", "guide.md"]);
});

test("the resolve of an applied suggestion waits until its edit is pushed, and a reply does not", async () => {
  const { ada } = await startSide();
  const margin = await ada.open();
  const { id } = await margin.add({ document: "guide.md", quote: "brown", suggest: "red" });
  await margin.apply({ id });
  await margin.reply({ id, body: "Thanks" });
  expect(await sync(ada)).toMatchObject({ held: [{ type: "status" }], sent: [{ id }, { type: "reply" }] });
  ada.commit("Make it red");
  expect((await sync(ada)).held).toHaveLength(1);
  ada.git("push", "--quiet");
  expect(await sync(ada)).toMatchObject({ held: [], sent: [{ type: "status" }] });
});

test("a suggestion applied on main and pushed on a new branch is held until then, and status says so", async () => {
  const { ada } = await startSide();
  const margin = await ada.open();
  const { id } = await margin.add({ document: "guide.md", quote: "brown", suggest: "red" });
  await margin.apply({ id });
  await margin.reply({ id, body: "Thanks" });
  const status = async () => (await cli(ada, ["status"])).stdout;
  expect(await status()).toContain("run `margin sync`. It holds back 1 of them");
  expect((await cli(ada, ["sync"])).stdout).toContain("Sent 1 comment and 1 reply.");
  ada.git("switch", "--quiet", "--create", "red");
  ada.git("push", "--quiet", "origin", "red");
  ada.commit("Make it red");
  expect(await status()).toContain("1 unsent comment or verdict: held back for now.");
  expect((await sync(ada)).held).toHaveLength(1);
  ada.git("push", "--quiet", "origin", "red");
  expect(await status()).toContain("1 unsent comment or verdict: run `margin sync`.\n");
  expect(await sync(ada)).toMatchObject({ held: [], sent: [{ type: "status" }] });
});

test("a reanchor does not publish the text of a branch that is not pushed", async () => {
  const { ada, base } = await startSide();
  startTopic(ada);
  await (await ada.open()).reanchor({ id: base.id, document: "topic.md", quote: "three times" });
  await sync(ada);
  expect(sideText(ada)).not.toContain("three times");
  ada.git("push", "--quiet", "origin", "topic");
  await sync(ada);
  expect(sideText(ada)).toContain("three times");
});

test("a reviewer without a checkout hears the answers in their own threads, and nothing else of that branch", async () => {
  const { ada, bo } = await startSide();
  startTopic(ada);
  ada.git("push", "--quiet", "origin", "topic");
  bo.git("fetch", "--quiet");
  const asBo = { authorId: "bo@example.com", authorName: "Bo" };
  const { id } = await (await bo.open()).add({ document: "topic.md", ref: "origin/topic", body: "Why?", ...asBo });
  const { cursor } = await (await bo.open()).wait({ timeout: 0 });
  await sync(bo);
  await sync(ada);
  await (await ada.open()).reply({ id, body: "Because." });
  await comment(ada, "unrelated");
  await sync(ada);
  await sync(bo);
  const { events } = await (await bo.open()).wait({ timeout: 0, after: cursor, ...asBo });
  expect(events.map(({ comment }) => comment.body)).toEqual(["Because."]);
});

test("reanchor --all on a branch leaves the default branch's threads where they are", async () => {
  const { ada } = await startSide();
  await (await ada.open()).add({ document: "guide.md", quote: "brown fox", body: "of main" });
  startTopic(ada);
  await (await ada.open()).add({ document: "guide.md", quote: "jumps", body: "of topic" });
  ada.write("guide.md", "# Guide\n\nThe quick brown, sly fox jumps.\n");
  expect((await (await ada.open()).reanchor({ all: true })).map(({ body }) => body)).toEqual(["of topic"]);
});

test("a memory can be purged, also after it was removed", async () => {
  const { ada } = await startSide();
  const { id } = await (await ada.open()).memory.add({ summary: "hunter2", details: "hunter2", key: "hunter2" });
  await (await ada.open()).memory.remove({ id });
  await sync(ada);
  expect(sideText(ada)).toContain("hunter2");
  await (await ada.open()).memory.remove({ id, purge: true });
  expect(sideText(ada)).not.toContain("hunter2");
  expect(await (await ada.open()).memory.list()).toEqual([]);
});

test("a sparse checkout stays narrow in the side layout, and can leave that once all has landed", async () => {
  const { ada } = await startSide();
  await (await ada.open()).land({ all: true });
  ada.commit("Land");
  ada.git("sparse-checkout", "set", "src");
  await sync(ada);
  expect(ada.exists(".comments")).toBe(false);

  await (await ada.open()).init({ layout: "single" });
  expect(ada.exists(LOG)).toBe(true);
  expect(await bodies(ada)).toEqual(["base"]);
});

test.each(["--single-branch", "--depth=9"])(
  "a clone made with %s leaves unfetched branches' threads alone",
  async (flag) => {
    const { ada, remote } = await startSide();
    ada.write("old.md", "Old\n");
    ada.commit();
    ada.git("push", "--quiet");
    await (await ada.open()).add({ document: "old.md", body: "on main" });
    startTopic(ada);
    await (await ada.open()).add({ document: "old.md", body: "on a file of main" });
    ada.append("guide.md", "\nMore.\n");
    ada.git("rm", "--quiet", "old.md");
    ada.commit();
    ada.git("push", "--quiet", "--set-upstream", "origin", "topic");
    await (await ada.open()).add({ document: "guide.md", quote: "brown fox", body: "on topic" });
    await sync(ada);

    const onMain = remote.clone("on-main", flag);
    await sync(onMain);
    expect(await bodies(onMain)).toContain("on topic");
    expect(await (await onMain.open()).reanchor({ all: true })).toEqual([]);
    const cleared = await cli(onMain, ["clear", "--dry-run", "--json"]);
    expect(cleared.stderr).toContain("left 2 threads alone, whose branch this clone may not have fetched");
    expect(JSON.parse(cleared.stdout).map(({ body }) => body)).toEqual(["base", "on main"]);

    const onTopic = remote.clone("on-topic", flag, "--branch=topic");
    await sync(onTopic);
    expect(await (await onTopic.open()).prune()).toEqual([]);

    // Neither a refspec that leaves the branch out, nor one that was never fetched, makes a clone whole.
    for (const clone of [onMain, onTopic]) {
      clone.git("remote", "set-branches", "origin", "*");
      clone.run("git", ["fetch", "--quiet", "--unshallow", "origin", "HEAD"]);
    }
    onMain.git("config", "--add", "remote.origin.fetch", "^refs/heads/topic");
    expect((await (await onMain.open()).clear({ dryRun: true })).map(({ body }) => body)).toEqual(["base", "on main"]);
    expect(await (await onTopic.open()).prune()).toEqual([]);
  },
);

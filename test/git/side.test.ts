import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { BO, createRepo } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { startSide, startTopic, sync } from "./side-story.ts";
import { bodies, comment, GUIDE, LOG, startBranches } from "./story.ts";

test("a fresh clone reads and answers with no set-up, and no work tree, index or branch changes", async () => {
  const { ada, bo, base, remote } = await startSide();
  const before = remote.git("rev-parse", "main");
  await (await bo.open({ author: BO })).reply({ id: base.id, body: "answer" });
  expect((await sync(bo)).sent).toMatchObject([{ body: "answer" }]);
  ada.git("fetch", "--quiet");
  expect(await bodies(ada)).toEqual(["answer", "base"]);
  expect(await sync(ada)).toMatchObject({ received: [{ body: "answer" }], sent: [], pushed: 0, pulled: 1 });
  for (const repo of [ada, bo]) {
    expect(repo.git("status", "--porcelain", "--ignored", "--branch")).toBe("## main...origin/main");
    expect(repo.exists(".git/margin-side/.comments")).toBe(false);
  }
  expect(remote.git("rev-parse", "main")).toBe(before);
  expect(remote.run("git", ["merge-base", "main", "margin-comments"]).code).toBe(1);
});

test("unsent comments outlast a clean, a gc, their worktree and margin's own folder", async () => {
  const { ada } = await startSide();
  const linked = ada.worktree("other");
  await comment(linked, "unsent");
  ada.git("worktree", "remove", linked.dir);
  ada.git("clean", "-ffdx");
  ada.git("gc", "--quiet", "--prune=now");
  rmSync(ada.path(".git/margin"), { recursive: true });
  expect(await bodies(ada)).toEqual(["base", "unsent"]);
});

test("a thread waits for its branch, shows on it through a rewrite, and reaches main with a squash", async () => {
  const { ada, bo } = await startSide();
  startTopic(ada);
  await (await ada.open()).add({ document: "topic.md", quote: "three times", body: "why?" });
  expect(await sync(ada)).toMatchObject({ sent: [], held: [{ body: "why?" }] });
  ada.git("commit", "--quiet", "--amend", "--message", "Again");
  ada.git("push", "--quiet", "origin", "topic");
  expect(await sync(ada)).toMatchObject({ sent: [{ body: "why?" }], held: [] });

  bo.git("fetch", "--quiet");
  const margin = await bo.open();
  expect(await bodies(bo)).toEqual(["base"]);
  expect(await margin.list({ branch: "topic" })).toHaveLength(1);
  expect(await margin.list({ allBranches: true })).toHaveLength(2);
  expect(await margin.list({ ref: "origin/topic" })).toHaveLength(2);
  bo.git("switch", "--quiet", "--create", "look", "--track", "origin/topic");
  expect((await comment(bo, "from look")).branch).toBe("topic");
  bo.git("switch", "--quiet", "main");
  bo.git("branch", "--quiet", "-D", "look");

  bo.git("push", "--quiet", "origin", ":topic");
  expect(await bodies(bo)).toEqual(["base", "from look"]);
  bo.write("topic.md", ada.read("topic.md"));
  expect(await bodies(bo)).toEqual(["base", "from look", "why?"]);
});

test("offline, a write succeeds and sync says what it could not send", async () => {
  const { ada, remote } = await startSide();
  ada.git("remote", "set-url", "origin", `${remote.dir}-gone`);
  await comment(ada, "later");
  await expect(sync(ada)).rejects.toThrow(/^could not send 1 comment: could not fetch/);
  ada.git("remote", "set-url", "origin", remote.dir);
  expect((await sync(ada)).sent).toHaveLength(1);
});

test("a fetched branch is reviewed without a checkout, by its diff's lines and in a batch", async () => {
  const { ada, bo } = await startSide();
  startTopic(ada);
  ada.git("push", "--quiet", "origin", "topic");
  bo.git("fetch", "--quiet");
  const [margin, ref] = [await bo.open(), "origin/topic"];
  const added = await margin.add({ document: "topic.md", newLine: 3, body: "why?", ref });
  expect(added).toMatchObject({ branch: "topic", location: { state: "exact", start: { line: 3 } } });
  await margin.batch([
    { op: "reply", id: added.id, body: "never mind", ref },
    { op: "resolve", id: added.id, ref },
  ]);
  await sync(bo);
  await sync(ada);
  expect(await (await ada.open()).list({ status: "resolved" })).toMatchObject([{ id: added.id, replyCount: 1 }]);
  const elsewhere = (await createRepo(GUIDE).open()).add({ document: "guide.md", body: "no", ref: "main" });
  await expect(elsewhere).rejects.toThrow("needs the side layout");
});

test("a reviewer who may not push goes through a fork, which is read only once it is merged", async () => {
  const { ada, bo, remote } = await startSide();
  const fork = remote.clone("fork.git", "--bare", "--single-branch");
  bo.git("remote", "add", "fork", fork.dir);
  bo.git("config", "remote.pushDefault", "fork");
  await comment(bo, "from outside");
  expect(await sync(bo)).toMatchObject({ upstream: "fork/margin-comments", sent: [{ body: "from outside" }] });
  ada.git("remote", "add", "--fetch", "bo", fork.dir);
  expect(await bodies(ada)).toEqual(["base"]);
  expect((await (await ada.open()).merge({ revision: "bo/margin-comments" })).events).toBe(1);
  await comment(ada, "thanks");
  await sync(ada);
  expect((await sync(bo)).received).toMatchObject([{ body: "thanks" }]);
  expect(await bodies(bo)).toEqual(["base", "from outside", "thanks"]);
});

test("sync finds the branch from a single-branch clone, and a watcher sees a write and a plain fetch", async () => {
  const { ada, bo } = await startSide({ cloneFlags: ["--single-branch"] });
  await comment(bo, "too early");
  expect(await sync(bo)).toMatchObject({ received: [{ body: "base" }], sent: [{ body: "too early" }] });
  await sync(ada);
  const heard = [];
  const watcher = await (await ada.open()).watch((event) => heard.push(event.comment?.body));
  onTestFinished(() => watcher.close());
  await comment(ada, "here");
  await expect.poll(() => heard, { timeout: 20_000 }).toContain("here");
  await comment(bo, "there");
  await sync(bo);
  ada.git("fetch", "--quiet");
  await expect.poll(() => heard, { timeout: 20_000 }).toEqual([undefined, "here", "there"]);
});

test("in a colocated jj repository, the branch is the bookmark being edited or the nearest below", async () => {
  const { ada } = await startSide();
  startTopic(ada);
  // What jj leaves behind: a detached HEAD, and the tree of the commit that is being edited.
  const editing = (revision) =>
    ada.write(".jj/working_copy/tree_state", Buffer.from(ada.git("rev-parse", `${revision}^{tree}`), "hex"));
  ada.git("switch", "--quiet", "--detach");
  ada.git("commit", "--quiet", "--allow-empty", "--message", "The bookmark stays behind");
  editing("HEAD");
  expect((await comment(ada, "above")).branch).toBe("topic");
  ada.git("reset", "--quiet", "main");
  expect((await comment(ada, "editing")).branch).toBe("topic");
  editing("main");
  expect((await comment(ada, "new on main")).branch).toBe("main");
  expect(await bodies(ada)).toEqual(["base", "new on main"]);
  // A new jj repository has not detached HEAD yet.
  ada.git("switch", "--quiet", "main");
  editing("topic");
  expect((await comment(ada, "attached")).branch).toBe("topic");
  ada.git("switch", "--quiet", "--create", "by-git");
  expect((await comment(ada, "after git")).branch).toBe("by-git");
});

test("a partial clone that cannot fetch the newest logs still takes a comment, and passes no gate", async () => {
  const { ada, remote } = await startSide();
  remote.git("config", "uploadpack.allowFilter", "true");
  const partial = remote.clone("partial", "--filter=blob:none");
  await sync(partial);
  await comment(ada, "newest");
  await sync(ada);
  partial.git("fetch", "--quiet");
  partial.git("remote", "set-url", "origin", `${remote.dir}-gone`);
  await comment(partial, "offline");
  expect(await bodies(partial)).toEqual(["base", "offline"]);
  await expect((await partial.open()).check({ failOn: "request" })).rejects.toThrow("partial clone lacks");
});

test("a partial clone fetches the logs from whichever of its remotes has them", async () => {
  const { ada, remote } = await startSide();
  remote.git("config", "uploadpack.allowFilter", "true");
  const partial = remote.clone("partial", "--filter=blob:none", "--origin", "retired");
  partial.git("remote", "set-url", "retired", `${remote.dir}-gone`);
  partial.git("remote", "add", "origin", remote.dir);
  await comment(ada, "newest");
  await sync(ada);
  partial.git("fetch", "--quiet", "--filter=blob:none", "origin");
  expect(await bodies(partial)).toEqual(["base", "newest"]);
});

test("a side branch that has been overwritten is reported by a plain read", async () => {
  const { bo, remote } = await startSide();
  remote.git("branch", "--force", "margin-comments", "main");
  bo.git("fetch", "--quiet");
  const { code, stderr } = await cli(bo, ["list"]);
  expect([code, stderr.match(/origin\/margin-comments is not marked/g)?.length]).toEqual([0, 1]);
});

test.each(["side", "single"])("a log that git has lost is an error in the %s layout", async (layout) => {
  const repo = layout === "side" ? (await startSide()).ada : await startBranches();
  const blob = repo.git("rev-parse", `${layout === "side" ? "origin/margin-comments" : "topic"}:${LOG}`);
  rmSync(repo.path(`.git/objects/${blob.slice(0, 2)}/${blob.slice(2)}`));
  rmSync(repo.path(".git/margin"), { recursive: true });
  expect(await cli(repo, ["list", "--ref", "main"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/guide.md.jsonl is missing from this clone.*git fsck/s),
  });
});

test("a log with a name that leads elsewhere is not read, and half a line does no harm", async () => {
  const { ada, bo, remote } = await startSide();
  const line = ada.git("show", `origin/margin-comments:${LOG}`);
  const tree = (...entries) => remote.run("git", ["mktree"], { input: entries.join("\n") }).stdout.trim();
  const blob = (input) => `100644 blob ${remote.run("git", ["hash-object", "-w", "--stdin"], { input }).stdout.trim()}`;
  const stray = tree(`${blob(line.replace(/"id":"\w+"/, '"id":"strayed00000"'))}\tx.jsonl`);
  const logs = tree(`040000 tree ${stray}\t..`, `${blob(`${line}\n{"v":1,"id`)}\tguide.md.jsonl`);
  const own = tree(`040000 tree ${logs}\tlogs`, `${blob('{"version":1,"layout":"side"}')}\tconfig.json`);
  const commit = remote.git(
    "commit-tree",
    tree(`040000 tree ${own}\t.comments`),
    "-p",
    "margin-comments",
    "-m",
    "By hand",
  );
  remote.git("update-ref", "refs/heads/margin-comments", commit);
  await comment(ada, "after");
  await sync(ada);
  await sync(bo);
  expect(await bodies(bo)).toEqual(["after", "base"]);
  expect(await (await bo.open()).check()).toMatchObject({
    ok: true,
    findings: [{ path: `origin/margin-comments:${LOG}` }],
  });
});

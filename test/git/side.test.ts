import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { BO } from "../support/sandbox.ts";
import { startSide, startTopic, sync } from "./side-story.ts";
import { bodies, comment } from "./story.ts";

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

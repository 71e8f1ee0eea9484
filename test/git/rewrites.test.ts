import { chmodSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createRepo, render } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";
import { bodies, comment, expectSettled, GUIDE } from "./story.ts";

function commitFile(repo, path, text = `${path}\n`) {
  repo.write(path, text);
  repo.git("add", path);
  repo.git("commit", "--quiet", "--message", `Add ${path}`, path);
}

async function say(repo, body) {
  const written = await comment(repo, body);
  await json(repo, "sync");
  return written;
}

const codeOf = (repo, revision = "HEAD") =>
  repo
    .git("ls-tree", "--name-only", revision)
    .split("\n")
    .filter((name) => name.endsWith(".txt"));
const logsOf = (repo, revision) => repo.run("git", ["grep", "-h", "body", revision, "--", "*.jsonl"]).stdout;
const stateOf = (repo) => [repo.git("rev-parse", "HEAD"), repo.git("status", "--porcelain", "-uall")];

/** Ada has pushed `feat`, which adds one.txt and then secret.txt, and Bo has checked it out. */
async function review({ layout = "single", rebase = false } = {}, ...cloneFlags) {
  const ada = createRepo(GUIDE);
  await json(ada, "init", "--layout", layout);
  ada.commit();
  const remote = ada.remote();
  ada.git("config", "--global", "pull.rebase", `${rebase}`);
  ada.git("switch", "--quiet", "--create", "feat");
  commitFile(ada, "one.txt");
  commitFile(ada, "secret.txt");
  ada.git("push", "--quiet", "--set-upstream", "origin", "feat");
  const bo = remote.clone("bo", ...cloneFlags);
  bo.git("config", "user.name", "Bo");
  bo.git("config", "user.email", "bo@example.com");
  if (cloneFlags.length > 0) {
    bo.git("fetch", "--quiet", "origin", "feat:feat");
    bo.git("config", "branch.feat.remote", "origin");
    bo.git("config", "branch.feat.merge", "refs/heads/feat");
  }
  bo.git("switch", "--quiet", "feat");
  const added = ada.git("rev-parse", "HEAD");
  const dropSecret = () => ada.git("rebase", "--quiet", "--onto", `${added}~1`, added);
  return { ada, bo, remote, dropSecret };
}

describe.each([
  { layout: "single", rebase: false },
  { layout: "parts", rebase: true },
])("layout $layout, pull.rebase=$rebase", (settings) => {
  test("the author's rewrite takes over new comments, and replaces the remote only when told to", async () => {
    const { ada, bo, remote, dropSecret } = await review(settings);
    await say(bo, "early");
    await say(ada, "answer");
    await say(bo, "late");
    await comment(bo, "unsent");
    dropSecret();
    const before = remote.git("rev-parse", "feat");

    const stopped = await cli(ada, ["sync", "--all"]);
    expect(stopped).toMatchObject({ code: 3, stderr: expect.stringContaining("margin sync --force-with-lease") });
    expect([codeOf(ada), remote.git("rev-parse", "feat")]).toEqual([["one.txt"], before]);
    await expectSettled(ada, ["answer", "early", "late"]);

    expect(await json(ada, "sync", "--force-with-lease")).toMatchObject({ rewritten: "local", dropped: [] });
    expect(await json(bo, "sync")).toMatchObject({ rewritten: "remote", dropped: [], sent: [{ body: "unsent" }] });
    expect(remote.git("log", "--format=%s", "feat")).not.toContain("secret");
    expect(codeOf(bo)).toEqual(["one.txt"]);
    await expectSettled(bo, ["answer", "early", "late", "unsent"]);
  });

  test("comments that a force-push removed are reported, never sent again unasked, and recovered by anyone", async () => {
    const { ada, bo, remote } = await review(settings);
    await say(bo, "wanted");
    const secret = await say(bo, "hunter2");
    await comment(bo, "unsent");
    commitFile(bo, "bo.txt");
    ada.git("fetch", "--quiet");
    ada.git("commit", "--quiet", "--amend", "--message", "Amended");
    ada.git("push", "--quiet", "--force-with-lease");

    const { findings } = await json(ada, "check");
    expect(findings).toMatchObject([{ level: "warning", message: expect.stringContaining("2 comments by Bo") }]);
    const followed = await cli(bo, ["sync", "--all"]);
    expect(followed).toMatchObject({ code: 0, stderr: expect.stringMatching(/2 comments by Bo.*margin recover/) });
    expect(remote.git("log", "-p", "feat")).not.toMatch(/hunter2|wanted/);
    expect(remote.git("log", "--format=%s", "main..feat")).toBe("Update comments\nAdd bo.txt\nAmended\nAdd one.txt");
    await expectSettled(bo, ["unsent"]);

    await json(ada, "recover", "--forget", secret.id);
    expect(await json(ada, "recover")).toMatchObject({ events: [{ body: "wanted", author: { name: "Bo" } }] });
    expect(await json(ada, "sync")).toMatchObject({ dropped: [] });
    await expectSettled(ada, ["unsent", "wanted"]);
    expect(await json(ada, "check")).toMatchObject({ findings: [] });
    expect(await json(bo, "sync")).toMatchObject({ dropped: [{ body: "hunter2" }] });
  });

  test("what was written on another branch waits there, and the rest is shared", async () => {
    const { ada, remote } = await review(settings);
    await comment(ada, "on feat");
    ada.git("switch", "--quiet", "main");
    const before = stateOf(ada);
    expect(await cli(ada, ["sync"])).toMatchObject({ code: 0, stderr: expect.stringContaining("Switch to feat") });
    expect(stateOf(ada)).toEqual(before);

    await say(remote.clone(), "theirs");
    await say(ada, "on main");
    expect(logsOf(remote, "main")).not.toContain("on feat");
    expect(await bodies(remote.clone())).toEqual(["on main", "theirs"]);
    expect(await bodies(ada)).toEqual(["on feat", "on main", "theirs"]);
    await json(ada, "init");
    ada.git("reset", "--quiet", "--hard");
    ada.git("clean", "--quiet", "-fd");
    ada.git("switch", "--quiet", "feat");
    await json(ada, "recover");
    expect(await json(ada, "sync")).toMatchObject({ sent: [{ body: "on feat" }], held: [] });
  });

  test("a remote that refuses for good leaves the branch where it was", async () => {
    const { ada, bo, remote } = await review(settings);
    commitFile(bo, "bo.txt");
    await comment(bo, "theirs");
    await json(bo, "sync", "--all");
    remote.write("hooks/pre-receive", "#!/bin/sh\necho 'Protected branch' >&2; exit 1\n");
    chmodSync(remote.path("hooks/pre-receive"), 0o755);
    for (const repo of [ada, bo]) {
      await comment(repo, "refused");
      repo.write("one.txt", "work\n");
      const [before, listed] = [stateOf(repo), await bodies(repo)];
      expect(await cli(repo, ["sync"])).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/Protected.*--layout side/s),
      });
      expect([stateOf(repo), await bodies(repo)]).toEqual([before, listed]);
    }
  });
});

test("a rewrite is known without reflogs, and in a single-branch clone", async () => {
  const { ada, bo, dropSecret } = await review({}, "--single-branch", "--config", "core.logAllRefUpdates=false");
  await json(bo, "sync");
  dropSecret();
  expect((await cli(ada, ["sync"])).code).toBe(3);
  await json(ada, "sync", "--force-with-lease");
  await say(bo, "after");
  expect(codeOf(bo)).toEqual(["one.txt"]);
  commitFile(bo, "bo.txt");
  await json(bo, "sync", "--all");
  bo.git("commit", "--quiet", "--amend", "--message", "Amended");
  expect((await cli(bo, ["sync", "--all"])).code).toBe(3);
});

test("a branch that was deleted and published again is not joined with its old history", async () => {
  const { ada, bo, remote } = await review();
  commitFile(ada, "two.txt");
  ada.git("push", "--quiet");
  bo.git("pull", "--quiet");
  ada.git("push", "--quiet", "origin", ":feat");
  bo.git("fetch", "--quiet", "--prune");
  ada.git("rebase", "--quiet", "--onto", "HEAD~2", "HEAD~1");
  ada.git("push", "--quiet", "origin", "feat");
  await comment(bo, "unsent");
  const before = stateOf(bo);

  const { code, stderr } = await cli(bo, ["sync", "--all"]);
  expect([code, stateOf(bo)]).toEqual([3, before]);
  bo.git(.../`git (rebase[^`]*)`/.exec(stderr)[1].split(" "));
  await json(bo, "sync");
  expect(codeOf(remote, "feat")).toEqual(["one.txt", "two.txt"]);
  expect(logsOf(remote, "feat")).toContain("unsent");
});

test("someone else's commits that left no trace of their removal are named, and not pushed", async () => {
  const { ada, bo, remote } = await review();
  ada.git("push", "--quiet", "--force", "origin", "HEAD~1:feat");
  bo.git("fetch", "--quiet");
  bo.git("reflog", "expire", "--expire=now", "--all");
  await comment(bo, "unsent");
  for (const flags of [[], ["--all"]])
    expect(await cli(bo, ["sync", ...flags])).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/secret.txt.*force-push.*`git push`/s),
    });
  expect(codeOf(remote, "feat")).toEqual(["one.txt"]);
});

test.each([
  ["dropped the last commit", ["reset", "--quiet", "--hard", "HEAD~1"], "reflog cannot show"],
  ["amended it", ["commit", "--quiet", "--amend", "--no-edit", "--signoff"], "their own copy"],
])("a force-push that %s is not undone once git has expired its reflog entries", async (_, rewrite, message) => {
  const { ada, bo, remote } = await review();
  commitFile(ada, "two.txt");
  ada.git("push", "--quiet");
  bo.git("pull", "--quiet");
  commitFile(ada, "three.txt");
  ada.git("push", "--quiet");
  bo.git("pull", "--quiet");
  ada.git(...rewrite);
  ada.git("push", "--quiet", "--force");
  bo.git("fetch", "--quiet");
  bo.git("reflog", "expire", "--expire-unreachable=now", "--all");
  await comment(bo, "unsent");
  const later = await bo.open({ now: () => new Date(Date.now() + 31 * 24 * 60 * 60 * 1000) });
  await expect(later.sync({ all: true })).rejects.toThrow(message);
  expect(remote.git("rev-parse", "feat")).toBe(ada.git("rev-parse", "HEAD"));
});

test("--all pushes someone else's new commit that came from outside the remote", async () => {
  const { ada, bo, remote } = await review();
  commitFile(ada, "patch.txt");
  bo.git("pull", "--quiet", ada.dir, "feat");
  await json(bo, "sync", "--all");
  expect(codeOf(remote, "feat")).toContain("patch.txt");
});

test("what was merged in from the default branch is no loss, whatever that is called", async () => {
  const { ada, bo, remote } = await review();
  bo.git("switch", "--quiet", "--create", "stable", "origin/main");
  commitFile(bo, "stable.txt");
  bo.git("switch", "--quiet", "feat");
  bo.git("merge", "--quiet", "--no-edit", "stable");
  bo.git("push", "--quiet", "origin", "stable", "feat");
  ada.git("fetch", "--quiet");
  ada.git("remote", "set-head", "origin", "stable");
  ada.git("commit", "--quiet", "--amend", "--message", "Amended");
  await json(ada, "sync", "--force-with-lease");
  expect(remote.git("rev-parse", "feat")).toBe(ada.git("rev-parse", "HEAD"));
});

test("logs that a filter encrypts are never merged, and the journal takes their comments across", async () => {
  const { ada, bo } = await review();
  for (const way of ["clean", "smudge"]) ada.git("config", "--global", `filter.crypt.${way}`, "tr a-z n-za-m");
  await comment(ada, "base");
  ada.write(".gitattributes", "*.jsonl filter=crypt\n");
  rmSync(ada.path(".comments/logs/.gitattributes"));
  ada.commit();
  ada.git("push", "--quiet");
  bo.git("pull", "--quiet");
  await say(ada, "ada");
  await comment(bo, "bo");
  const before = stateOf(bo);

  expect(await cli(bo, ["sync"])).toMatchObject({ code: 3, stderr: expect.stringContaining("encrypted") });
  expect(stateOf(bo)).toEqual(before);
  bo.git("restore", ".comments");
  bo.git("pull", "--quiet");
  await json(bo, "recover");
  await json(bo, "sync");
  await json(ada, "sync");
  expect(await bodies(ada)).toEqual(["ada", "base", "bo"]);
  expect(logsOf(ada, "HEAD")).toBe("");
});

test("a config that Git LFS has stored does not stop a sync, and becomes text again", async () => {
  const { ada, bo, remote } = await review({ layout: "parts" });
  ada.git("lfs", "install", "--skip-repo");
  await comment(bo, "unsent");
  ada.write(".git/info/attributes", "");
  ada.write(".gitattributes", "*.json filter=lfs -text\n");
  ada.git("add", "--renormalize", ".comments");
  ada.git("add", ".gitattributes");
  ada.git("commit", "--quiet", "--amend", "--no-edit");
  ada.git("lfs", "push", "--all", "origin");
  ada.git("push", "--quiet", "--force");
  expect(remote.git("show", "feat:.comments/config.json")).toContain("oid sha256");

  await json(bo, "sync");
  expect(remote.git("show", "feat:.comments/config.json")).toContain('"parts"');
  await expectSettled(bo, ["unsent"]);
});

test("someone else's code may be rebased or squashed, but not dropped", async () => {
  const { ada, bo, remote } = await review();
  commitFile(bo, "bo.txt");
  bo.git("push", "--quiet");
  ada.git("commit", "--quiet", "--amend", "--message", "Amended");
  await comment(ada, "kept");
  const before = stateOf(ada);
  const refused = await cli(ada, ["sync", "--force-with-lease"]);
  expect(refused).toMatchObject({ code: 3, stderr: expect.stringContaining('"Add bo.txt" by Bo') });
  expect(stateOf(ada)).toEqual(before);
  ada.git(.../`git (cherry-pick \w+)`/.exec(refused.stderr)[1].split(" "));
  await json(ada, "sync", "--force-with-lease");

  const whole = ada.git("rev-parse", "HEAD");
  ada.git("rebase", "--quiet", "--onto", "HEAD~2", "HEAD~1");
  expect((await cli(ada, ["sync", "--force-with-lease"])).stderr).toContain("by Bo");
  ada.git("reset", "--quiet", "--hard", whole);
  ada.git("reset", "--quiet", "--soft", "main");
  ada.commit("Squashed");
  await json(ada, "sync", "--force-with-lease");
  expect(remote.git("log", "--format=%s", "main..feat")).toBe("Squashed");
});

test("own commits that do not fit the new history, or a rewrite on both sides, stop it with nothing changed", async () => {
  const { ada, bo, dropSecret } = await review();
  commitFile(bo, "secret.txt", "changed\n");
  await comment(bo, "unsent");
  dropSecret();
  ada.git("push", "--quiet", "--force");
  const before = stateOf(bo);
  expect(await cli(bo, ["sync", "--all"])).toMatchObject({ code: 3, stderr: expect.stringContaining("in secret.txt") });
  expect(stateOf(bo)).toEqual(before);

  bo.git("stash", "--quiet", "--include-untracked");
  bo.git("rebase", "--quiet", "--no-fork-point", "--force-rebase", "--signoff", "origin/feat");
  expect(await cli(bo, ["sync", "--all"])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('"Add secret.txt" by Ada'),
  });

  ada.git("commit", "--quiet", "--amend", "--message", "Amended");
  ada.git("push", "--quiet", "--force");
  bo.git("rebase", "--quiet", "--force-rebase", "--signoff", "main");
  expect((await cli(bo, ["sync", "--force-with-lease"])).stderr).toContain("both feat and origin/feat");
});

test("what only looks like a rewrite is pulled as usual", async () => {
  const { ada, bo, remote, dropSecret } = await review();
  // The author drops a commit, and thinks better of it.
  const whole = ada.git("rev-parse", "HEAD");
  dropSecret();
  ada.git("push", "--quiet", "--force");
  await json(bo, "sync");
  ada.git("reset", "--quiet", "--hard", whole);
  await json(ada, "sync", "--all");
  await say(bo, "restored");
  expect(codeOf(bo)).toEqual(["one.txt", "secret.txt"]);

  // A commit made on main by mistake comes back through a pull request.
  ada.git("switch", "--quiet", "main");
  commitFile(ada, "moved.txt");
  ada.git("push", "--quiet", "origin", "HEAD:refs/heads/moved");
  ada.git("reset", "--quiet", "--hard", "HEAD~1");
  remote.git("update-ref", "refs/heads/main", "moved");
  await say(ada, "merged");
  expect(codeOf(ada)).toEqual(["moved.txt"]);
});

test("dropped comments that find their way into the work tree are not sent unasked", async () => {
  const { ada, bo, remote } = await review();
  await say(bo, "hunter2");
  ada.git("push", "--quiet", "--force");
  bo.git("fetch", "--quiet");
  bo.git("reset", "--quiet", "origin/feat");
  expect(await cli(bo, ["sync", "-m", "Again"])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("would send again"),
  });
  expect(logsOf(remote, "feat")).toBe("");
  await json(bo, "recover");
  expect(await json(bo, "sync")).toMatchObject({ sent: [{ body: "hunter2" }] });
});

test("a resolve waits for its edit, and is not recovered without it", async () => {
  const { ada, bo } = await review();
  const { id } = await json(bo, "add", "guide.md", "--quote", "brown", "--suggest", "red");
  await json(bo, "sync");
  await json(ada, "sync");
  await json(ada, "apply", id);
  await comment(ada, "thanks");
  const held = await cli(ada, ["sync"]);
  expect(held).toMatchObject({ code: 0, stderr: expect.stringContaining("guide.md is not committed") });
  expect((await json(bo, "sync")).received).toMatchObject([{ body: "thanks" }]);

  ada.git("reset", "--quiet", "--hard");
  expect(await json(ada, "recover")).toMatchObject({
    events: [],
    unapplied: [{ threadId: id, documentId: "guide.md" }],
  });
  await json(ada, "apply", id);
  ada.git("restore", ".comments");
  expect((await json(ada, "recover")).events).toMatchObject([{ type: "status" }, { type: "status" }]);
  ada.git("commit", "--quiet", "--message", "Apply", "guide.md");
  await json(ada, "sync", "--all");
  expect((await json(bo, "sync")).received).toMatchObject([{ status: "resolved" }, { status: "resolved" }]);

  bo.git("push", "--quiet", "--force", "origin", "HEAD~2:feat");
  bo.git("reset", "--quiet", "--hard", "origin/feat");
  expect(await json(bo, "recover")).toMatchObject({ events: [], unapplied: [{ threadId: id }, { threadId: id }] });
});

test("a sync ends with who said what, and a dry run tells the same and changes nothing", async () => {
  const { ada, bo, remote } = await review();
  const { id } = await json(ada, "add", "guide.md", "--quote", "fox", "-m", "Which fox?");
  await json(ada, "sync");
  await json(bo, "sync");
  await json(bo, "reply", id, "-m", "The \x1b[31mbrown one.");
  await json(bo, "resolve", id);
  await json(bo, "sync");
  await comment(ada, "More");
  const before = [stateOf(ada), remote.git("rev-parse", "feat")];
  const rehearsed = render(await cli(ada, ["sync", "--dry-run"]));
  expect([stateOf(ada), remote.git("rev-parse", "feat")]).toEqual(before);
  expect(`${rehearsed}${render(await cli(ada, ["sync"]))}`.replaceAll(id.slice(0, 8), "ID")).toMatchInlineSnapshot(`
    "Would receive:
    ID  Bo replied on guide.md: The \\x1b[31mbrown one.
    ID  Bo resolved a thread on guide.md
    Would send 1 comment.
    ID  Bo replied on guide.md:3: The \\x1b[31mbrown one.
    ID  Bo resolved a thread on guide.md:3
    Sent 1 comment.
    Comments are in step with origin/feat.
    "
  `);
});

test("a reviewer who has left the branch is told that a force-push removed their comment", async () => {
  const { ada, bo } = await review();
  await say(bo, "wanted");
  bo.git("switch", "--quiet", "main");
  expect(await json(bo, "sync")).toMatchObject({ dropped: [] });
  ada.git("commit", "--quiet", "--amend", "--message", "Amended");
  ada.git("push", "--quiet", "--force");
  bo.git("fetch", "--quiet");

  expect((await cli(bo, ["sync"])).stderr).toMatch(
    /force-push to origin\/feat removed 1 comment by Bo. Switch to that/,
  );
  expect(await json(bo, "recover")).toMatchObject({ events: [], otherBranches: ["feat"] });
  expect(await json(bo, "recover", "--all")).toMatchObject({ events: [{ body: "wanted" }] });
  expect(await json(bo, "sync")).toMatchObject({ dropped: [], sent: [{ body: "wanted" }] });
});

import { chmodSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { countUncommitted } from "../../lib/core/sharing/uncommitted.ts";
import { createRepo, MARGIN, render, Sandbox } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";
import { bodies, comment, commitComment, expectSettled, GUIDE, LOG } from "./story.ts";

const CODE = { "src/a.txt": "1\n2\n3\n4\n5\n6\n7\n8\n", "src/b.txt": "b\n" };
const margin = `"${process.execPath}" "${MARGIN}"`;

/** Ada has an uncommitted comment, and Bo has pushed one since she last pulled. */
async function diverged(...settings) {
  const ada = createRepo({ ...GUIDE, ...CODE });
  await commitComment(ada, "base");
  const remote = ada.remote();
  const bo = remote.clone("bo");
  await commitComment(bo, "bo");
  bo.git("push");
  await comment(ada, "ada");
  for (const setting of settings) ada.git("config", ...setting.split("="));
  return { ada, bo, remote };
}

function script(repo, path, text) {
  repo.write(path, `#!/bin/sh\n${text}\n`);
  chmodSync(repo.path(path), 0o755);
  return repo.path(path);
}

const workOf = (repo) =>
  [["status", "--porcelain"], ["diff"], ["diff", "--cached"]].map((args) => repo.git(...args, "--", ":!.comments"));

function expectNothingHalfDone(repo) {
  expect(repo.git("status")).toMatch(/^On branch main\n(?!.*(?:merging|rebas|unmerged))/s);
  expect(repo.git("worktree", "list").split("\n")).toHaveLength(1);
  expect(repo.git("stash", "list")).toBe("");
}

describe.each([
  { setting: "pull.rebase=false", merges: "1" },
  { setting: "pull.rebase=true", merges: "0" },
  { setting: "pull.ff=only", merges: "0" },
])("with $setting", ({ setting, merges }) => {
  test("both sides' comments meet, and staged, unstaged and untracked work stays exactly as it was", async () => {
    const { ada, remote } = await diverged(setting, "merge.autostash=true", "rebase.autostash=true");
    ada.write("src/a.txt", "staged\n");
    ada.write("new.txt", "staged and new\n");
    ada.git("add", "src", "new.txt");
    ada.append("src/a.txt", "unstaged\n");
    ada.write("untracked.txt", "untracked\n");
    const work = workOf(ada);

    expect(await json(ada, "sync")).toMatchObject({ upstream: "origin/main", committed: 1, pulled: 1 });
    expect(workOf(ada)).toEqual(work);
    expectNothingHalfDone(ada);
    expect(ada.git("rev-parse", "HEAD", "@{upstream}")).toBe(remote.git("rev-parse", "main", "main"));
    expect(remote.git("rev-list", "--count", "--merges", "main")).toBe(merges);
    expect(remote.git("diff", "--name-only", "main~1", "main")).toBe(LOG);
    expect(await bodies(ada)).toEqual(["ada", "base", "bo"]);
  });

  test("work in the way of the pull, or a commit that conflicts, stops it and changes nothing", async () => {
    const { ada, bo } = await diverged(setting);
    // Both commits have one author, subject and time, and yet neither is a copy of the other.
    ada.sandbox.env.GIT_AUTHOR_DATE = "2020-01-01T00:00:00Z";
    bo.write("src/b.txt", "bo\n");
    bo.commit();
    bo.git("push");
    ada.write("src/b.txt", "ada\n");
    const work = workOf(ada);
    expect(await cli(ada, ["sync"])).toMatchObject({ code: 1, stderr: expect.stringContaining("src/b.txt") });
    expect(workOf(ada)).toEqual(work);

    const head = ada.commit();
    const { stderr } = await cli(ada, ["sync", "--all"]);
    expect(stderr).toContain(setting === "pull.ff=only" ? "only a fast-forward" : "with your commits in src/b.txt");
    expect(ada.git("rev-parse", "HEAD")).toBe(head);
    expectNothingHalfDone(ada);
    await expectSettled(ada, ["ada", "base"]);
  });
});

test("other commits are merged like any, and pushed only with --all", async () => {
  const { ada, bo, remote } = await diverged();
  bo.append("src/a.txt", "9\n");
  const theirs = bo.commit();
  bo.git("push");
  ada.write("src/a.txt", `0\n${CODE["src/a.txt"]}`);
  ada.git("commit", "--message", "Code", "src");

  const held = await cli(ada, ["sync"]);
  expect(held).toMatchObject({ code: 3, stderr: expect.stringContaining("margin sync --all") });
  expect(remote.git("rev-parse", "main")).toBe(theirs);
  expect(render(await cli(ada, ["sync", "--all"]))).toBe(
    "Sent 1 comment.\nPushed 3 commits.\nComments are in step with origin/main.\n",
  );
  expect(remote.git("show", "main:src/a.txt")).toBe(`0\n${CODE["src/a.txt"]}9`);

  ada.git("commit", "--allow-empty", "--message", "Private");
  expect(await json(ada, "sync")).toMatchObject({ pushed: 0 });
});

test("with pull.rebase, an unpushed merge is kept, and the commits that it brought are not copied", async () => {
  const { ada, remote } = await diverged("pull.rebase=true");
  ada.git("switch", "--quiet", "--create", "other");
  ada.write("src/b.txt", "other\n");
  const other = ada.commit("Other");
  ada.git("switch", "--quiet", "main");
  ada.git("merge", "--quiet", "--no-ff", "--no-edit", "other");
  await json(ada, "sync", "--all");
  expect(remote.git("log", "--format=%H", "--grep=^Other", "main")).toBe(other);
});

test("a lost race is run again, and comments written meanwhile are kept", async () => {
  const { ada, bo, remote } = await diverged();
  await commitComment(bo, "rival");
  const race = `${margin} add guide.md -m during && git -C "${bo.dir}" push -q`;
  script(ada, ".git/hooks/pre-push", `test -e .git/raced && exit; touch .git/raced; ${race}`);
  script(ada, ".git/hooks/post-merge", `test -e .git/raced || ${margin} add guide.md -m hooked`);

  expect(await json(ada, "sync")).toMatchObject({ committed: 3, pulled: 2 });
  await expectSettled(remote.clone(), ["ada", "base", "bo", "during", "hooked", "rival"]);
});

test("the user's ssh command, signing and hooks are used, and a hook's refusal leaves all as it was", async () => {
  const { ada, remote } = await diverged("commit.gpgsign=true", "core.hooksPath=.git/own-hooks");
  const signer = `cat >/dev/null; printf '\\n[GNUPG:] SIG_CREATED \\n' >&2; echo "-----BEGIN PGP SIGNATURE-----"`;
  ada.git("config", "gpg.program", script(ada, ".git/signer", signer));
  ada.git("remote", "set-url", "origin", `stand-in.invalid:${remote.dir}`);
  const env = { GIT_SSH_COMMAND: script(ada, ".git/ssh", 'shift; exec sh -c "$1"'), GIT_SSH_VARIANT: "simple" };
  await (await ada.open()).add({ document: "src/a.txt", body: "in a new log" });

  script(ada, ".git/own-hooks/commit-msg", "echo 'Not today' >&2; exit 1");
  const status = ada.git("status", "--porcelain");
  expect(await cli(ada, ["sync"], { env })).toMatchObject({ code: 1, stderr: expect.stringContaining("Not today") });
  expect(ada.git("status", "--porcelain")).toBe(status);

  script(ada, ".git/own-hooks/commit-msg", 'printf "\\nChecked: yes\\n" >> "$1"');
  expect((await cli(ada, ["sync", "-m", "Review"], { env })).code).toBe(0);
  expect(remote.git("cat-file", "commit", "main")).toMatch(/gpgsig.*Merge origin\/main.*Checked: yes/s);
  expect(remote.git("cat-file", "commit", "main^")).toMatch(/gpgsig.*Review.*Checked: yes/s);
});

test("no remote, no upstream, a merge in progress and wiped logs each say what to do", async () => {
  const repo = createRepo(GUIDE);
  await commitComment(repo, "first");
  const runs = [await cli(repo, ["sync"])];
  const remote = repo.remote();
  repo.git("switch", "--detach");
  runs.push(await cli(repo, ["sync"]));
  repo.git("switch", "--create", "topic");
  await commitComment(repo, "second");
  runs.push(await cli(repo, ["sync"]), await cli(repo, ["sync", "-u"]), await cli(repo, ["sync"]));
  repo.write(LOG, "");
  runs.push(await cli(repo, ["sync"]));
  repo.git("switch", "--force", "main");
  repo.git("merge", "--no-ff", "--no-commit", "topic");
  runs.push(await cli(repo, ["sync"]));
  expect(runs.map((run) => render(run)).join("")).toMatchInlineSnapshot(`
    "--- stderr
    error: this repository has no remote
    hint: Add one with \`git remote add origin URL\`.
    --- exit 3
    --- stderr
    error: HEAD is not on a branch
    hint: Go to one with \`git switch NAME\`, or make one with \`git switch -c NAME\`.
    --- exit 3
    --- stderr
    error: branch 'topic' has no upstream
    hint: Run \`margin sync --set-upstream\` to publish it as origin/topic.
    --- exit 3
    Sent 1 comment.
    Comments are in step with origin/topic.
    Comments are in step with origin/topic.
    --- stderr
    error: the work tree lacks 2 of the committed events, and a sync would remove them for everyone
    hint: Bring them back with \`margin merge HEAD\`. If you mean to remove them, commit that yourself.
    --- exit 3
    --- stderr
    error: a git merge is in progress
    hint: Finish it with \`git merge --continue\`, or give it up with \`git merge --abort\`. Then try again.
    --- exit 3
    "
  `);
  expect(remote.git("rev-parse", "topic")).toBe(repo.git("rev-parse", "topic"));
});

test("two clones of an empty remote, and two first writes in different layouts, come together", async () => {
  const remote = new Sandbox().folder("remote.git");
  remote.git("init", "--bare");
  const [ada, bo] = [remote.clone("ada"), remote.clone("bo")];
  ada.write("guide.md", GUIDE["guide.md"]);
  ada.commit();
  await json(ada, "sync", "--all");
  await json(bo, "sync");

  await json(ada, "init", "--layout", "parts");
  await comment(ada, "ada");
  await comment(bo, "bo");
  expect(await countUncommitted(await bo.workspace())).toBe(1);
  for (const repo of [ada, bo, ada]) await json(repo, "sync");
  await expectSettled(ada, ["ada", "bo"]);
  expect(await json(bo, "init")).toMatchObject({ layout: "parts" });

  await json(ada, "compact");
  expect(await countUncommitted(await ada.workspace())).toBe(0);
});

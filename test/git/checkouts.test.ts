// Clones that differ from the plain one: sparse, filtered, or with rules about commits.
import { chmodSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";
import { bodies, comment, commitComment, expectSettled, GUIDE, LOG } from "./story.ts";

const SHIELD = ".comments/logs/.gitattributes";
const codesOf = async (repo) =>
  JSON.parse((await cli(repo, ["check", "--json"])).stdout).findings.map(({ code }) => code);

test.each([
  { layout: "single", flags: ["--filter=blob:none"], patterns: ["--cone", "--sparse-index", "src"] },
  { layout: "parts", flags: [], patterns: ["--no-cone", "/*", "!.comments/", "!docs/"] },
])("a sparse checkout reads, gates and writes ($layout, $patterns)", async ({ layout, flags, patterns }) => {
  const ada = createRepo({ ...GUIDE, "src/a.txt": "a\n", "docs/far.md": "Far away.\n", ".gitignore": "*.o\n" });
  await json(ada, "init", "--layout", layout);
  const { id } = await json(
    ada,
    "add",
    "docs/far.md",
    "--quote",
    "away",
    "--kind",
    "request",
    "--suggest",
    "off",
    "-m",
    "far",
  );
  await commitComment(ada, "base");
  const remote = ada.remote();
  remote.git("config", "uploadpack.allowFilter", "true");
  const bo = remote.clone("bo", "--sparse", ...flags);
  bo.git("sparse-checkout", "set", ...patterns);

  expect(await json(bo, "list", "docs")).toMatchObject([{ id, location: { state: "exact", text: "away" } }]);
  expect(await cli(bo, ["check", "--fail-on", "request"])).toMatchObject({ code: 4 });
  expect(await json(bo, "check", "--fail-on", "orphaned", "--base", "origin/main")).toMatchObject({ findings: [] });
  expect(await json(bo, "status")).toMatchObject({ layout });
  expect(await json(bo, "merge", "HEAD", "--dry-run")).toMatchObject({ events: 0 });
  expect(await cli(bo, ["apply", id])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("'docs/far.md' is outside your sparse checkout"),
  });
  expect([bo.exists(".comments"), bo.exists("docs")]).toEqual([false, false]);

  bo.write("docs/built.o", "ignored\n");
  expect((await cli(bo, ["add", "guide.md", "-m", "near"])).stderr).toContain("sparse checkout");
  expect(await cli(bo, ["reply", id, "-m", "reply"])).toMatchObject({ code: 0, stderr: "" });
  expect(bo.exists("docs/built.o")).toBe(true);
  await comment(ada, "later");
  await json(ada, "sync");
  await json(bo, "sync");
  await json(ada, "sync");
  for (const repo of [ada, bo]) await expectSettled(repo, ["base", "far", "later", "near", "reply"]);
  expect(bo.exists("docs/far.md")).toBe(false);
});

test("a partial clone fetches only the logs and the commented files, together, and then reads offline", async () => {
  const ada = createRepo(Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`${n}.md`, `Page ${n}\n`])));
  for (const n of [1, 2, 3]) await json(ada, "add", `${n}.md`, "--line", "1", "-m", "Hm");
  ada.commit();
  ada.git("config", "uploadpack.allowFilter", "true");
  const [bo, cy] = ["bo", "cy"].map((name) => ada.clone(name, "--filter=blob:none", "--no-checkout"));
  const listed = async (repo, env = {}) => (await repo.open({ env })).list({ ref: "HEAD" });
  const online = await listed(bo, { GIT_TRACE: bo.path(".git/trace") });
  expect(online.map(({ location }) => location.state)).toEqual(["exact", "exact", "exact"]);
  expect(bo.read(".git/trace").match(/built-in: git fetch/g)).toHaveLength(2);
  expect(bo.git("rev-list", "--objects", "--missing=print", "HEAD").match(/^\?/gm).length).toBeGreaterThanOrEqual(17);

  rmSync(ada.dir, { recursive: true });
  expect(await listed(bo)).toEqual(online);
  await expect(listed(cy)).rejects.toThrow("lacks some of the logs");
});

function lfsRepo() {
  const repo = createRepo({ ...GUIDE, ".gitattributes": "*.jsonl filter=lfs diff=lfs merge=lfs -text\n" });
  repo.git("lfs", "install", "--skip-repo");
  return repo;
}

/** Commits as a release did that let attributes through. */
function commitUnshielded(repo) {
  rmSync(repo.path(SHIELD));
  repo.commit();
}

test("with Git LFS on *.jsonl, logs and memories are stored and merged as lines, and marked as generated", async () => {
  const repo = lfsRepo();
  await json(repo, "memory", "add", "Remember");
  await commitComment(repo, "base");
  repo.git("switch", "--quiet", "--create", "topic");
  await commitComment(repo, "topic");
  repo.git("switch", "--quiet", "main");
  await commitComment(repo, "main");
  repo.git("merge", "--quiet", "--no-edit", "topic");
  await expectSettled(repo, ["base", "main", "topic"]);
  expect(repo.git("show", "HEAD:.comments/memories.jsonl")).toContain("Remember");
  expect(repo.clone().git("check-attr", "filter", "linguist-generated", "--", LOG)).toMatch(/unspecified\n.*true$/);
});

test("check notices what Git LFS has done to a log, and init brings its comments back", async () => {
  const repo = lfsRepo();
  await comment(repo, "base");
  commitUnshielded(repo);
  expect(await codesOf(repo)).toEqual(["filtered-log"]);
  repo.git("branch", "topic");
  for (const branch of ["topic", "main"]) {
    repo.git("switch", "--quiet", branch);
    await comment(repo, branch);
    commitUnshielded(repo);
  }
  repo.git("merge", "--quiet", "--no-edit", "topic");
  expect(await bodies(repo)).toEqual([]);
  expect((await cli(repo, ["check"])).stdout).toContain("Git LFS pointer");

  expect((await json(repo, "init")).written).toEqual([SHIELD, LOG]);
  repo.commit();
  const fresh = repo.clone();
  await expectSettled(fresh, ["base", "main", "topic"]);
  expect(await codesOf(fresh)).toEqual([]);
});

test("a sync restores the pointers that another clone sent, and stores every log as lines", async () => {
  const ada = lfsRepo();
  await json(ada, "add", ".gitattributes", "-m", "untouched");
  await comment(ada, "base");
  commitUnshielded(ada);
  const remote = ada.remote();
  ada.git("lfs", "push", "--all", "origin");
  const bo = remote.clone("bo");
  bo.git("lfs", "update");
  await comment(bo, "bo");
  commitUnshielded(bo);
  bo.git("push", "--quiet");
  await comment(ada, "ada");
  await json(ada, "sync");
  await expectSettled(ada, ["ada", "base", "bo", "untouched"]);
  expect(remote.run("git", ["grep", "oid sha256", "main"]).stdout).toBe("");
});

test("logs that a filter encrypts become plain text only when the user says so", async () => {
  const repo = createRepo(GUIDE);
  await comment(repo, "secret");
  repo.write(".gitattributes", "*.jsonl filter=crypt\n");
  for (const way of ["clean", "smudge"]) repo.git("config", `filter.crypt.${way}`, "tr a-z n-za-m");
  commitUnshielded(repo);
  expect((await cli(repo, ["add", "guide.md", "-m", "more"])).stderr).toContain("filter 'crypt'");
  repo.commit();
  expect(repo.git("show", `HEAD:${LOG}`)).not.toContain("secret");
  expect((await cli(repo, ["init"])).stderr).toContain("plain text");
  repo.commit();
  expect(repo.git("show", `HEAD:${LOG}`)).toContain("secret");
});

test.each(["false", "true"])(
  "sync works with an encrypting filter, literal pathspecs and a hook on messages (pull.rebase=%s)",
  async (rebase) => {
    const ada = createRepo({ ...GUIDE, ".gitattributes": "key.txt filter=crypt\n" });
    ada.write(".git/key", "");
    // As with git-crypt, the key is in this work tree's git directory, and the filter fails without it.
    const filter = 'test -f "$(git rev-parse --git-dir)/key" && tr a-z n-za-m';
    for (const way of ["clean", "smudge"]) ada.git("config", `filter.crypt.${way}`, filter);
    ada.git("config", "filter.crypt.required", "true");
    ada.write("key.txt", "hunter2\n");
    await commitComment(ada, "base");
    const remote = ada.remote();
    const bo = remote.clone("bo");
    await commitComment(bo, "bo");
    bo.git("push", "--quiet");
    ada.git("config", "pull.rebase", rebase);
    ada.write(".git/hooks/commit-msg", '#!/bin/sh\nhead -1 "$1" | grep -q "^chore: "\n');
    chmodSync(ada.path(".git/hooks/commit-msg"), 0o755);
    await comment(ada, "ada");
    expect(await cli(ada, ["sync"])).toMatchObject({ code: 1, stderr: expect.stringContaining("margin.syncMessage") });

    ada.git("config", "margin.syncMessage", "chore: comments");
    await (await ada.open({ env: { GIT_LITERAL_PATHSPECS: "1" } })).sync({});
    expect(await bodies(remote.clone())).toEqual(["ada", "base", "bo"]);
    expect(ada.git("log", "--format=%s", `${bo.git("rev-parse", "HEAD")}..`)).toMatch(/^(?:chore: comments\n?)+$/);
    expect([ada.read("key.txt"), ada.git("status", "--porcelain")]).toEqual(["hunter2\n", ""]);
  },
);

test("work that a pre-commit hook stages is neither committed nor pushed", async () => {
  const ada = createRepo({ ...GUIDE, "work.txt": "done\n" });
  const remote = ada.remote();
  ada.write(".git/hooks/pre-commit", "#!/bin/sh\ngit add --update\n");
  chmodSync(ada.path(".git/hooks/pre-commit"), 0o755);
  ada.write("work.txt", "unfinished\n");
  await comment(ada, "ada");
  await json(ada, "sync", "--all");
  expect([remote.git("show", "main:work.txt"), ada.git("diff", "--name-only")]).toEqual(["done", "work.txt"]);
  expect(await bodies(remote.clone())).toEqual(["ada"]);
});

test("check --fix mends a log that a sparse checkout leaves out, and keeps its comments", async () => {
  const ada = createRepo(GUIDE);
  await comment(ada, "kept");
  const line = ada.read(LOG);
  ada.append(LOG, line);
  ada.commit();
  const bo = ada.clone("bo", "--sparse");
  expect(await json(bo, "check", "--fix")).toEqual({ ok: true, findings: [], fixed: [LOG] });
  expect(bo.read(LOG)).toBe(line);
});

test("a clone of one branch is told how to fetch the others", async () => {
  const ada = createRepo(GUIDE);
  ada.git("switch", "--quiet", "--create", "topic");
  const bo = ada.clone("bo", "--single-branch");
  bo.git("config", "--add", "remote.origin.fetch", "+refs/pull/*/head:refs/remotes/origin/pr/*");
  ada.git("update-ref", "refs/pull/1/head", "HEAD");
  bo.git("fetch", "--quiet");
  for (const args of [["inbox"], ["diff", "main"]])
    expect((await cli(bo, args)).stderr).toContain('`git remote set-branches --add origin "*"`');

  bo.git("remote", "set-branches", "--add", "origin", "*", "topic");
  expect((await cli(bo, ["inbox"])).stderr).not.toContain("set-branches");
});

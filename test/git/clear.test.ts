import { expect, test } from "vitest";
import { clear, prune } from "../../lib/core/operations/clear.ts";
import { perform } from "../../lib/core/operations/operation.ts";
import { withoutIgnoredFiles } from "../../lib/core/read/unignored.ts";
import { createRepo, render } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";
import { bodies, comment, GUIDE, LOG } from "./story.ts";

test("clear deletes what list shows, replies too, by appending", async () => {
  const repo = createRepo(GUIDE);
  const [open, resolved] = [await comment(repo, "open"), await comment(repo, "done")];
  await json(repo, "reply", resolved.id, "-m", "reply");
  await json(repo, "resolve", resolved.id);
  const log = repo.read(LOG);

  const preview = await cli(repo, ["clear", "--status", "resolved", "--dry-run"]);
  expect(render(preview, [resolved.id])).toBe("<id1>  guide.md  done\nWould delete 1 thread with 1 reply.\n");
  expect(repo.read(LOG)).toBe(log);
  await json(repo, "clear", "--status", "resolved");
  expect(await bodies(repo)).toEqual(["open"]);
  expect(await json(repo, "clear", "guide.md")).toMatchObject([{ id: open.id, body: "open" }]);
  expect(repo.read(LOG).startsWith(log)).toBe(true);
});

test("a large deletion needs a yes", async () => {
  const repo = createRepo(GUIDE);
  const addMany = async () => (await repo.open()).batch(Array(11).fill({ op: "add", document: "guide.md", body: "x" }));
  await addMany();
  expect(await cli(repo, ["clear"], { input: "y\n" })).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("--yes"),
  });
  for (const input of ["", "n\n"]) expect((await cli(repo, ["clear"], { input, isTTY: true })).code).toBe(3);
  expect(await bodies(repo)).toHaveLength(11);
  expect(await cli(repo, ["clear"], { input: "y\n", isTTY: true })).toMatchObject({
    stderr: "Delete 11 threads? [y/N] ",
  });
  await addMany();
  expect(await json(repo, "clear", "--yes")).toHaveLength(11);
  expect(await bodies(repo)).toEqual([]);
});

test("prune spares documents that were renamed, are not checked out, or are new on another branch", async () => {
  const names = ["gone.md", "moved.md", "sparse/far.md"];
  const repo = createRepo(Object.fromEntries(names.map((name) => [name, `All about ${name}\n`.repeat(5)])));
  for (const name of names) await json(repo, "add", name, "-m", name);
  repo.commit();
  repo.git("switch", "--create", "topic");
  repo.write("new.md", "New\n");
  await json(repo, "add", "new.md", "-m", "new.md");
  repo.commit();
  repo.git("switch", "main");
  await json(repo, "merge", "topic");
  repo.git("rm", "gone.md");
  repo.git("mv", "moved.md", "renamed.md");
  repo.commit();
  await json(repo, "add", "gone.md", "--old-line", "1", "--base", "HEAD^", "-m", "why delete it?");
  repo.git("sparse-checkout", "set", ".comments");

  expect(await json(repo, "prune")).toMatchObject([{ body: "gone.md" }]);
  expect(await bodies(repo)).toEqual(["moved.md", "new.md", "sparse/far.md", "why delete it?"]);
});

test("prune spares threads on the whole branch, and on documents in any stash", async () => {
  const repo = createRepo(GUIDE);
  const margin = await repo.open();
  await margin.add({ document: ".", body: "On the branch" });
  for (const document of ["staged.md", "untracked.md"]) {
    repo.write(document, "New\n");
    await margin.add({ document, body: document });
    if (document === "staged.md") repo.git("add", document);
    repo.git("stash", "push", "--include-untracked", "--", document);
  }
  expect(await margin.prune({})).toEqual([]);
  repo.git("stash", "clear");
  expect(await margin.prune({})).toMatchObject([{ body: "staged.md" }, { body: "untracked.md" }]);
});

test("the threads of a file that may not be read are spared", async () => {
  const repo = createRepo({ ".gitignore": "notes.md\n" });
  repo.write("notes.md", "Private notes.\n");
  await json(repo, "add", "notes.md", "-m", "kept");
  const { workspace } = await withoutIgnoredFiles(await repo.workspace());
  expect(await perform(workspace, prune, {})).toEqual([]);
  expect(await perform(workspace, clear, { state: "orphaned" })).toEqual([]);
  expect(await bodies(repo)).toEqual(["kept"]);
});

test.each([
  ["shallow", "--depth=1"],
  ["partial", "--filter=tree:0"],
])("prune and clear spare what a %s clone cannot follow", async (kind, flag) => {
  const repo = createRepo({ "old.md": "The kettle is descaled every month.\n".repeat(5) });
  repo.git("config", "uploadpack.allowFilter", "true");
  await json(repo, "add", "old.md", "-m", "keep");
  repo.commit();
  repo.git("mv", "old.md", "new.md");
  repo.commit();
  repo.write("new.md", "Bicycles are parked behind the shed.\n");
  repo.commit();
  const clone = repo.clone("clone", flag);
  for (const args of [["prune"], ["clear", "--state", "orphaned"]]) {
    expect(await cli(clone, [...args, "--json"])).toMatchObject({
      stdout: "[]\n",
      stderr: expect.stringContaining(`kept 1 thread whose text may only be elsewhere, because this clone is ${kind}`),
    });
  }
});

test("a clone of one branch spares a thread whose file it has never seen", async () => {
  const repo = createRepo(GUIDE);
  repo.write("new.md", "New\n");
  await json(repo, "add", "new.md", "-m", "keep");
  repo.git("add", ".comments");
  repo.git("commit", "--quiet", "--message", "Comment");
  repo.git("switch", "--quiet", "--create", "topic");
  repo.commit();
  const clone = repo.clone("clone", "--single-branch", "--branch=main");
  expect(await cli(clone, ["prune", "--json"])).toMatchObject({
    stdout: "[]\n",
    stderr: expect.stringContaining("fetches only some branches"),
  });
});

test("a shallow clone prunes a thread whose whole history it has", async () => {
  const clone = createRepo(GUIDE).shallowClone();
  await comment(clone, "gone");
  clone.git("rm", "guide.md");
  expect(await json(clone, "prune")).toMatchObject([{ body: "gone" }]);
});

test("prune spares an ignored file's thread where a sparse checkout leaves the rule out", async () => {
  const repo = createRepo({ ...GUIDE, "app/.gitignore": ".env\n" });
  repo.write("app/.env", "HOST=db\n");
  await json(repo, "add", "app/.env", "-m", "keep");
  await comment(repo, "gone");
  repo.git("rm", "--quiet", "guide.md");
  repo.commit();
  expect(await json(repo.clone("clone", "--sparse"), "prune")).toMatchObject([{ body: "gone" }]);
});

import { chmodSync, cpSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { driverCommand } from "../../lib/git/driver-setup.ts";
import { createRepo, PROJECT, Sandbox, succeeded } from "../support/sandbox.ts";
import { bodies, comment, commitComment, expectSettled, GUIDE, LOG, startBranches } from "./story.ts";

const DRIVER = join(PROJECT, "dist", "merge-driver.cjs");

test("the driver replaces our file, or fails and leaves it as it was", () => {
  const folder = new Sandbox().folder("files", { base: "a\n", ours: "a\nb\n", theirs: "c\n" });
  for (const files of [
    ["base", "ours", "absent"],
    ["base", "ours"],
  ]) {
    const run = folder.run(process.execPath, [DRIVER, ...files]);
    expect(run).toMatchObject({ code: 1, stderr: expect.stringContaining("margin merge driver: ") });
    expect(folder.read("ours")).toBe("a\nb\n");
  }

  succeeded(folder.run(process.execPath, [DRIVER, "base", "ours", "theirs"]));
  expect(folder.read("ours")).toBe("b\nc\n");
  expect(readdirSync(folder.dir).sort()).toEqual(["base", "ours", "theirs"]);
});

test("installed under an awkward path and then removed, merges keep both sides; init repairs the driver", async () => {
  const repo = createRepo(GUIDE);
  const install = repo.sandbox.folder("Ada's 100%A $tools");
  for (const part of ["bin", "dist", "package.json"]) {
    cpSync(join(PROJECT, part), install.path(part), { recursive: true });
  }
  symlinkSync(join(PROJECT, "node_modules"), install.path("node_modules"), "junction");
  const commitWithInstall = (body) => {
    succeeded(repo.run(process.execPath, [install.path("bin/margin.js"), "add", "guide.md", "-m", body]));
    return repo.commit(body);
  };
  commitWithInstall("base");
  repo.git("switch", "--create", "topic");
  commitWithInstall("topic");
  repo.git("switch", "main");
  const first = commitWithInstall("first");
  const second = commitWithInstall("second");
  repo.git("revert", "--no-edit", first);
  await expectSettled(repo, ["base", "second"]);

  rmSync(install.dir, { recursive: true });
  repo.git("merge", "--no-edit", "topic");
  await expectSettled(repo, ["base", "second", "topic"]);

  succeeded(repo.margin(["init"]));
  repo.git("revert", "--no-edit", second);
  await expectSettled(repo, ["base", "topic"]);
});

test("setting the driver up keeps the user's own attributes, and leaves their other .jsonl files alone", async () => {
  const repo = createRepo(GUIDE);
  repo.write(".git/info/attributes", "*.psd binary");
  await comment(repo, "first");
  await (await repo.open()).init({});

  expect(repo.read(".git/info/attributes").match(/merge=margin/g)).toHaveLength(1);
  expect(repo.git("check-attr", "merge", "art.psd", "data.jsonl", LOG).split("\n")).toEqual([
    "art.psd: merge: unset",
    "data.jsonl: merge: unspecified",
    `${LOG}: merge: margin`,
  ]);
});

// Git calls no driver when a log is missing on one side. These are the remedies that docs/troubleshooting.md gives.
test("reverting the commit that created a log which has grown conflicts, and loses nothing", async () => {
  const repo = createRepo(GUIDE);
  const created = await commitComment(repo, "first");
  await commitComment(repo, "second");

  expect(repo.run("git", ["revert", "--no-edit", created]).stdout).toContain("CONFLICT (modify/delete)");
  repo.git("restore", "--source=HEAD", "--staged", "--worktree", ".comments");
  await expectSettled(repo, ["first", "second"]);
});

test("picking a comment onto a branch without its log conflicts; the picked lines can be taken alone", async () => {
  const repo = await startBranches();
  const log = ".comments/logs/notes.md.jsonl";
  repo.write("notes.md", "Notes\n");
  for (const body of ["earlier", "picked"]) {
    await (await repo.open()).add({ document: "notes.md", body });
    repo.commit(body);
  }
  repo.git("switch", "topic");

  expect(repo.run("git", ["cherry-pick", "main"]).stdout).toContain("CONFLICT (modify/delete)");
  expect(await bodies(repo)).toEqual(["base", "earlier", "picked"]);

  repo.git("cherry-pick", "--abort");
  repo.write(log, "");
  repo.commit("Start the log");
  repo.git("cherry-pick", "main");
  await expectSettled(repo, ["base", "picked"]);
});

test("a driver that VS Code set up tells that program to act as Node", () => {
  const standIn = `#!/bin/sh\ntest -z "$ELECTRON_RUN_AS_NODE" || exec '${process.execPath}' "$@"\n`;
  const folder = new Sandbox().folder("files", { O: "a\n", A: "a\nb\n", B: "c\n", code: standIn });
  chmodSync(folder.path("code"), 0o755);
  succeeded(folder.run("sh", ["-c", driverCommand(folder.path("code"), DRIVER, true).replaceAll("%", "")]));
  expect(folder.read("A")).toBe("b\nc\n");
});

import { readdirSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { comment as event, toLog } from "../support/events.ts";
import { createRepo, render, succeeded } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";
import { bodies, commitComment, expectSettled, forgeOf, GUIDE, LAYOUTS, LOG, logFiles } from "./story.ts";

describe.each(LAYOUTS)("in the layout %s", (layout) => {
  /** On `main`, beside a branch `review` with a comment and some code. */
  async function reviewed() {
    const repo = createRepo(GUIDE);
    await json(repo, "init", "--layout", layout);
    await commitComment(repo, "base");
    repo.git("switch", "--create", "review");
    repo.write("code.txt", "Code\n");
    await commitComment(repo, "review");
    repo.git("switch", "main");
    return repo;
  }

  test("comments come without code, and the real merge later repeats nothing, with the driver or union", async () => {
    const repo = await reviewed();
    await commitComment(repo, "own");
    expect(await json(repo, "merge", "review", "--dry-run")).toEqual({ events: 1, skipped: 0, logs: [LOG] });
    await expectSettled(repo, ["base", "own"]);
    await json(repo, "merge", "review");
    expect(repo.exists("code.txt")).toBe(false);
    expect(await json(repo, "merge", "review")).toMatchObject({ events: 0 });
    await commitComment(repo, "answer");
    repo.git("switch", "review");
    await commitComment(repo, "later");
    repo.git("switch", "main");

    expect(forgeOf(repo).merge("review")).toBe(layout === "parts");
    for (const [clone, branch] of [
      [repo.clone(), "origin/review"],
      [repo, "review"],
    ]) {
      clone.git("merge", "--no-edit", branch);
      await expectSettled(clone, ["answer", "base", "later", "own", "review"]);
      expect(logFiles(clone).flatMap((file) => clone.read(file).trimEnd().split("\n"))).toHaveLength(5);
    }
  });

  test("a forge merges the branch later; what was reverted here returns only by force", async () => {
    const repo = await reviewed();
    await json(repo, "merge", "review");
    repo.commit();
    expect(forgeOf(repo).merge("review")).toBe(true);

    repo.git("revert", "--no-edit", "HEAD");
    expect(await json(repo, "merge", "review")).toEqual({ events: 0, skipped: 1, logs: [] });
    await json(repo, "merge", "review", "--force");
    expect(await bodies(repo)).toEqual(["base", "review"]);

    repo.git("clean", "--force");
    repo.git("rm", "--force", "*.jsonl");
    expect(await json(repo, "merge", "HEAD")).toMatchObject({ events: 1 });
    repo.git("rm", "--force", "--ignore-unmatch", "*.jsonl");
    repo.git("clean", "--force", "-d");
    repo.commit("Remove what both branches had");
    expect(await json(repo, "merge", "review")).toMatchObject({ events: 0, skipped: 2 });
  });
});

test("odd paths and symlinks in the revision or the work tree steer no write", async () => {
  const repo = createRepo(GUIDE);
  const make = (args, input) => succeeded(repo.run("git", args, { input })).trim();
  const blob = (text) => `blob ${make(["hash-object", "-w", "--stdin"], text)}`;
  const tree = (...entries) => `040000 tree ${make(["mktree"], `${entries.join("\n")}\n`)}`;
  const log = (name) => `100644 ${blob(toLog([event(name)]))}\t${name}.jsonl`;
  const logs = tree(
    log("good"),
    `120000 ${blob("../../guide.md")}\tlink.jsonl`,
    `${tree(`${tree(log("up"))}\t..`)}\t..`,
    `${tree(log("git"))}\t.git`,
    `${tree(log("folder"))}\tguide.md.jsonl`,
    `${tree(log("sub"))}\tsub`,
  );
  const commit = repo.git("commit-tree", "-m", "Odd", tree(`${tree(`${logs}\tlogs`)}\t.comments`).split(" ")[2]);

  const outside = repo.sandbox.folder("outside");
  repo.write(".comments/logs/other.jsonl", "");
  symlinkSync(outside.dir, repo.path(".comments/logs/sub"));
  const run = await cli(repo, ["merge", commit]);
  expect(run).toMatchObject({ code: 3, stderr: expect.stringContaining("'.comments/logs/sub' is a symlink") });
  expect(run.stderr.match(/no log can have that name/g)).toHaveLength(3);
  expect(readdirSync(outside.dir)).toEqual([]);
  expect(readdirSync(repo.dir).sort()).toEqual([".comments", ".git", "guide.md"]);
  expect(readdirSync(repo.path(".comments/logs")).sort()).toEqual([
    ".gitattributes",
    "good.jsonl",
    "other.jsonl",
    "sub",
  ]);

  expect(render(await cli(repo, ["merge", "--", "--output=x"]))).toContain("unknown revision '--output=x'");
});

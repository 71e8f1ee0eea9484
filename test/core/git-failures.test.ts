import { chmodSync, rmSync } from "node:fs";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { createRepo, type Repo } from "../support/sandbox.ts";

const TEXT = "# Kitchen\n\nThe kettle is descaled every month by whoever notices first.\n";

/** The library, with a git on the PATH that runs `action` in place of one subcommand. */
function openBroken(repo: Repo, subcommand: string, action = "echo 'fatal: out of memory' >&2; exit 128") {
  const real = repo.run("sh", ["-c", "command -v git"]).stdout.trim();
  repo.write("../bin/git", `#!/bin/sh\nif [ "$1" = ${subcommand} ]; then ${action}; fi\nexec '${real}' "$@"\n`);
  chmodSync(repo.path("../bin/git"), 0o755);
  return repo.open({ env: { PATH: repo.path("../bin") + delimiter + repo.sandbox.env.PATH } });
}

/** One document was renamed and rewritten, and the other is only on another branch. */
async function twoLiveThreads({ reusesName }) {
  const repo = createRepo({ "old.md": TEXT });
  const margin = await repo.open();
  await margin.add({ document: "old.md", body: "Renamed" });
  repo.git("switch", "--quiet", "--create", "topic");
  repo.write("topic.txt", "Only here.\n");
  repo.git("add", "topic.txt");
  repo.git("commit", "--quiet", "--message", "Topic");
  await margin.add({ document: "topic.txt", body: "Elsewhere" });
  repo.git("switch", "--quiet", "main");
  repo.git("mv", "old.md", "new.md");
  repo.commit();
  repo.write("new.md", "Nothing like before.\n");
  if (reusesName) repo.write("old.md", "Another file has the name.\n");
  repo.commit();
  rmSync(repo.path(".git/margin/cache"), { recursive: true, force: true });
  return repo;
}

test.each([
  ["diff-tree", undefined],
  ["diff-tree", "exit 1"],
  ["diff-tree", "kill -9 $$"],
  ["diff-index", undefined],
  ["rev-list", undefined],
  ["cat-file", undefined],
  ["ls-files", undefined],
  ["log", undefined],
])("prune refuses when git %s fails (%s), and nothing of it is remembered", async (subcommand, action) => {
  // Only a name that is in use again has old versions read. But prune then spares the thread even if it misses the rename.
  const repo = await twoLiveThreads({ reusesName: subcommand === "cat-file" });
  await expect((await openBroken(repo, subcommand, action)).prune({})).rejects.toThrow(`git ${subcommand} failed`);
  expect(repo.git("status", "--porcelain")).toBe("");
  const margin = await repo.open();
  expect(await margin.prune({})).toEqual([]);
  expect(await margin.list({ document: "new.md" })).toMatchObject([{ body: "Renamed" }]);
});

test("a revision is unknown only when git says so", async () => {
  const repo = createRepo({ "a.md": TEXT });
  for (const ref of ["nowhere", "@{upstream}", "HEAD@{99}", "HEAD:a.md"])
    await expect((await repo.open()).list({ ref })).rejects.toThrow("unknown revision");
  await expect((await openBroken(repo, "rev-parse")).list({ ref: "main" })).rejects.toThrow("git rev-parse failed");
});

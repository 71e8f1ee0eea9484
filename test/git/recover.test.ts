import { expect, test } from "vitest";
import { createRepo, render } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";
import { bodies, comment, commitComment, GUIDE, LAYOUTS, startBranches } from "./story.ts";

test.each(LAYOUTS)("%s: what git wiped comes back, and what is elsewhere or reverted does not", async (layout) => {
  const repo = createRepo(GUIDE);
  await json(repo, "init", "--layout", layout);
  await commitComment(repo, "base");
  repo.git("switch", "--create", "topic");
  await commitComment(repo, "on another branch");
  repo.git("switch", "main");
  repo.git("revert", "--no-edit", await commitComment(repo, "reverted"));
  for (const body of ["in an older stash", "in the newest stash", "dropped"]) {
    await comment(repo, body);
    repo.git("stash", "--include-untracked");
  }
  repo.git("stash", "drop");
  await commitComment(repo, "committed and reset");
  await comment(repo, "wiped");
  repo.git("reset", "--hard", "HEAD^");
  repo.git("clean", "-fd");

  const lost = ["dropped", "committed and reset", "wiped"];
  expect((await json(repo, "recover", "--dry-run")).events.map(({ body }) => body)).toEqual(lost);
  expect(await bodies(repo)).toEqual(["base"]);
  await json(repo, "recover");
  expect(await bodies(repo)).toEqual(["base", ...lost].sort());
  expect((await cli(repo, ["recover"])).stdout).toBe("Nothing to recover.\n");
});

test("a first write that was cleaned away comes back with its set-up and its status", async () => {
  const repo = createRepo(GUIDE);
  const { id } = await comment(repo, "Which port?");
  await json(repo, "resolve", id);
  const before = await json(repo, "show", id);
  repo.git("clean", "-fdx");
  expect(render(await cli(repo, ["recover"]), [id])).toMatchInlineSnapshot(`
    "<id1>  guide.md  comment  Which port?
    <id1>  guide.md  status
    Recovered 2 events.
    --- stderr
    hint: Created .comments/. Commit it to share your comments.
    "
  `);
  expect(await json(repo, "show", id)).toEqual(before);
});

test("what was lost on another branch is named, and comes here with --all", async () => {
  const repo = await startBranches();
  repo.git("switch", "topic");
  await commitComment(repo, "topic");
  await comment(repo, "lost");
  repo.git("switch", "--force", "main");
  expect(await json(repo, "recover")).toEqual({ events: [], otherBranches: ["topic"] });
  await json(repo, "recover", "--all");
  expect(await bodies(repo)).toEqual(["base", "lost"]);
});

test("a full journal sheds what was committed long ago, and keeps all that it may yet have to bring back", async () => {
  const repo = createRepo(GUIDE);
  await comment(repo, "settled é");
  repo.git("add", "--all");
  repo.run("git", ["commit", "--message", "Old"], { env: { GIT_COMMITTER_DATE: "2020-01-01T00:00:00Z" } });
  await comment(repo, "wiped");
  repo.git("reset", "--hard");
  await commitComment(repo, "recent");
  repo.append(".git/margin/journal.jsonl", `${" ".repeat(8 * 1024 * 1024)}\n`);
  await comment(repo, "the last straw");
  await comment(repo, "in the new journal");

  const journals = repo.run("sh", ["-c", "cat .git/margin/journal*.jsonl"]).stdout;
  expect(journals.length).toBeLessThan(10_000);
  expect(journals).not.toContain("settled");
  repo.git("reset", "--hard", "HEAD^");
  const { events } = await json(repo, "recover");
  expect(events.map(({ body }) => body)).toEqual(["wiped", "recent", "the last straw", "in the new journal"]);
});

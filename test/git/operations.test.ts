import { describe, expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { bodies, comment, commitComment, expectSettled, GUIDE, LOG, startBranches } from "./story.ts";

describe.each([
  { here: "main", there: "topic" },
  { here: "topic", there: "main" },
])("on $here, with $there", ({ here, there }) => {
  const everything = ["base", "main 1", "main 2", "topic 1", "topic 2"];

  /** Each branch gains two commits of one comment each. */
  async function diverge() {
    const repo = await startBranches();
    for (const branch of ["topic", "main"]) {
      repo.git("switch", branch);
      await commitComment(repo, `${branch} 1`);
      await commitComment(repo, `${branch} 2`);
    }
    repo.git("switch", here);
    return repo;
  }

  test("merge keeps both sides and only adds lines; reverting it takes their side back", async () => {
    const repo = await diverge();
    repo.git("merge", "--no-edit", there);
    await expectSettled(repo, everything);
    expect(repo.git("diff", "--numstat", "HEAD^")).toBe(`2\t0\t${LOG}`);

    await commitComment(repo, "later");
    repo.git("revert", "--no-edit", "--mainline", "1", "HEAD^");
    await expectSettled(repo, ["base", `${here} 1`, `${here} 2`, "later"]);
  });

  test("rebase keeps both sides, and each commit still adds its own line", async () => {
    const repo = await diverge();
    repo.git("rebase", there);
    await expectSettled(repo, everything);
    expect(repo.git("log", "--format=", "--numstat", `${there}..`)).toBe(`1\t0\t${LOG}\n1\t0\t${LOG}`);
  });

  test("cherry-pick brings only the picked comment, and a later merge does not repeat it", async () => {
    const repo = await diverge();
    repo.git("cherry-pick", there);
    await expectSettled(repo, ["base", `${here} 1`, `${here} 2`, `${there} 2`]);

    repo.git("merge", "--no-edit", there);
    await expectSettled(repo, everything);
    expect(repo.read(LOG).trimEnd().split("\n")).toHaveLength(everything.length);
  });

  test("revert takes back only its comment, and a merge carries the removal", async () => {
    const repo = await diverge();
    repo.git("branch", "before", here);
    repo.git("revert", "--no-edit", "HEAD^");
    await expectSettled(repo, ["base", `${here} 2`]);

    repo.git("switch", there);
    repo.git("merge", "--no-edit", "before");
    repo.git("merge", "--no-edit", here);
    await expectSettled(repo, ["base", `${here} 2`, `${there} 1`, `${there} 2`]);
  });

  test("a squash merge keeps both sides, and the branch can go on and be squashed again", async () => {
    const repo = await diverge();
    repo.git("merge", "--squash", there);
    repo.commit("Squash");
    await expectSettled(repo, everything);

    repo.git("switch", there);
    await commitComment(repo, "later");
    repo.git("switch", here);
    repo.git("merge", "--squash", there);
    repo.commit("Squash again");
    await expectSettled(repo, [...everything, "later"]);
  });

  test("a stash carries only the uncommitted comment to the other branch", async () => {
    const repo = await diverge();
    await comment(repo, "draft");
    repo.git("stash");
    await expectSettled(repo, ["base", `${here} 1`, `${here} 2`]);

    repo.git("switch", there);
    repo.git("stash", "pop");
    expect(await bodies(repo)).toEqual(["base", "draft", `${there} 1`, `${there} 2`]);
  });

  test("git refuses to switch with an uncommitted comment; --merge carries it over", async () => {
    const repo = await diverge();
    await comment(repo, "draft");
    expect(repo.run("git", ["switch", there]).stderr).toContain("would be overwritten");

    repo.git("switch", "--merge", there);
    expect(await bodies(repo)).toEqual(["base", "draft", `${there} 1`, `${there} 2`]);
  });

  test("a clone without margin merges cleanly", async () => {
    const clone = (await diverge()).clone();
    expect(clone.git("check-attr", "merge", LOG)).toBe(`${LOG}: merge: union`);
    clone.git("merge", "--no-edit", `origin/${there}`);
    await expectSettled(clone, everything);
  });

  test("two branches that each made the first write merge, with margin and without", async () => {
    const repo = createRepo(GUIDE);
    repo.git("branch", "topic");
    for (const branch of [there, here]) {
      repo.git("switch", branch);
      await commitComment(repo, branch);
    }
    const clone = repo.clone();

    repo.git("merge", "--no-edit", there);
    await expectSettled(repo, ["main", "topic"]);
    clone.git("merge", "--no-edit", `origin/${there}`);
    await expectSettled(clone, ["main", "topic"]);
  });
});

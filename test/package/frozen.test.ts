import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createRepo, PROJECT, succeeded } from "../support/sandbox.ts";

const FROZEN = join(PROJECT, "test", "frozen");

// If this fails, the change would cost users their comments. Mend the change, never the sample.
test.each(["v1"])("comments stored in format %s open whole, and can be added to", async (version) => {
  const repo = createRepo();
  cpSync(join(FROZEN, version, "repository"), repo.dir, { recursive: true });
  repo.commit();
  const warnings = [];
  const margin = await repo.open({ onWarning: (warning) => warning.level === "warning" && warnings.push(warning) });
  const expected = JSON.parse(readFileSync(join(FROZEN, version, "expected.json"), "utf8"));

  const comments = await margin.list({ status: "all", parent: "all" });
  expect({ comments, memories: await margin.memory.list() }).toMatchObject(expected);
  await margin.reply({ id: comments[0].id, body: "Later." });
  expect(await margin.list({ status: "all", parent: "all" })).toHaveLength(comments.length + 1);
  expect(warnings).toEqual([]);
});

test("a side branch, unsent comments and a signed round of review, stored in format v1, open whole", async () => {
  const sample = join(FROZEN, "v1-side");
  const repo = createRepo();
  succeeded(
    repo.run("git", ["fast-import", "--quiet"], { input: readFileSync(join(sample, "repository.fast-export")) }),
  );
  repo.git("remote", "add", "origin", repo.clone("remote.git", "--bare").dir);
  repo.git("switch", "--quiet", "--force", "topic");
  cpSync(join(sample, "margin-side"), repo.path(".git/margin-side"), { recursive: true });
  const warnings = [];
  const margin = await repo.open({ onWarning: (warning) => warning.level === "warning" && warnings.push(warning) });

  expect({
    comments: await margin.list({ status: "all", parent: "all", allBranches: true }),
    memories: await margin.memory.list(),
    verdicts: (await margin.review({ base: "main" })).verdicts,
  }).toMatchObject(JSON.parse(readFileSync(join(sample, "expected.json"), "utf8")));
  repo.git("push", "--quiet", "origin", "refs/remotes/origin/margin-comments:refs/heads/margin-comments");
  expect(await margin.check({ base: "main", requireApprovals: 1, signers: "signers" })).toMatchObject({ ok: true });
  expect(warnings).toEqual([]);
});

test("a first write makes the same set-up files as it did, so that branches of two releases merge", async () => {
  const repo = createRepo();
  await (await repo.open()).init({ layout: "parts" });
  for (const name of ["README.md", "config.json", ".gitattributes", ".gitignore"]) {
    expect(repo.read(`.comments/${name}`)).toBe(readFileSync(join(FROZEN, "v1/repository/.comments", name), "utf8"));
  }
});

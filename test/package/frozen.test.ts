import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createRepo, PROJECT } from "../support/sandbox.ts";

const FROZEN = join(PROJECT, "test", "frozen");

// If this fails, the change would cost users their comments. Mend the change, never the sample.
test.each(readdirSync(FROZEN))("comments stored in format %s open whole, and can be added to", async (version) => {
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

test("a first write makes the same set-up files as it did, so that branches of two releases merge", async () => {
  const repo = createRepo();
  await (await repo.open()).init({ layout: "parts" });
  for (const name of ["README.md", "config.json", ".gitattributes", ".gitignore"]) {
    expect(repo.read(`.comments/${name}`)).toBe(readFileSync(join(FROZEN, "v1/repository/.comments", name), "utf8"));
  }
});

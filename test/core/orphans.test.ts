import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const plan = (...middle) =>
  `${["# Plan", "We ship on the first Friday of March.", ...middle, "Support is told a week ahead."].join("\n\n")}\n`;
const QUOTE = "Skip every single test.";

test("list, show and the annotations put an orphan where its passage was", async () => {
  const repo = createRepo({ "plan.md": plan(QUOTE) });
  const { id } = await (await repo.open()).add({ document: "plan.md", quote: QUOTE, body: "No." });
  repo.write("plan.md", plan());
  const [{ location }] = JSON.parse((await cli(repo, ["list", "--json"])).stdout);
  expect(location).toEqual({ state: "orphaned", near: { line: 5 } });
  for (const args of [["list"], ["show", id]]) expect((await cli(repo, args)).stdout).toMatch(/plan\.md:5 .* orphaned/);
  expect((await cli(repo, ["check", "--format", "github"])).stdout).toContain("file=plan.md,line=5,");
});

test("a rewritten passage is shown then and now, and its suggestion is refused", async () => {
  const repo = createRepo({ "plan.md": plan(QUOTE) });
  const margin = await repo.open();
  const { id } = await margin.add({ document: "plan.md", quote: QUOTE, suggest: "Run the tests." });
  const rewritten = plan("Nothing goes out before CI is green.");
  repo.write("plan.md", rewritten);
  expect((await cli(repo, ["show", id])).stdout).toMatch(/changed.*Skip every.*now.*Nothing goes out/s);
  await expect(margin.apply({ id })).rejects.toThrow(/changed/);
  expect(repo.read("plan.md")).toBe(rewritten);
});

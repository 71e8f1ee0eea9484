import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";

const TEXT = "# Notes\n\nThe kettle is descaled every month by whoever notices first.\n\nMugs go back on the shelf.\n";

test("a thread moves by hand, to another document too, and its events stay in its log", async () => {
  const repo = createRepo({ "a.md": TEXT, "b.ts": "let a;\nlet b;\n" });
  const { id } = await json(repo, "add", "a.md", "--quote", "Mugs", "-m", "Which?");
  expect(await json(repo, "reanchor", id, "--quote", "kettle")).toMatchObject({
    id,
    location: { state: "exact", text: "kettle" },
  });
  await json(repo, "reanchor", id, "--document", "b.ts", "--line", "2");
  expect(await json(repo, "list", "b.ts")).toMatchObject([{ id, documentId: "b.ts", location: { text: "let b;" } }]);
  expect(await json(repo, "list", "a.md")).toEqual([]);
  expect(repo.exists(".comments/logs/b.ts.jsonl")).toBe(false);

  for (const args of [[id], [id, "--all"], [], [id, "--quote", "absent"], ["--all", "--line", "1"]]) {
    expect((await cli(repo, ["reanchor", ...args])).code, args.join(" ")).toBe(3);
  }
});

test("--all records what has moved, once, and leaves orphans alone", async () => {
  const repo = createRepo({ "a.md": TEXT });
  const { id } = await json(repo, "add", "a.md", "--quote", "descaled every month", "-m", "Weekly?");
  await json(repo, "add", "a.md", "--line", "5", "-m", "Which?");
  expect(await json(repo, "reanchor", "--all")).toEqual([]);
  repo.write("a.md", `Preface.\n\n${TEXT.replace(/\nMugs.*\n/, "")}`);
  expect(await json(repo, "reanchor", "--all")).toMatchObject([
    { id, location: { state: "exact", start: { line: 5 } } },
  ]);
  expect(await json(repo, "reanchor", "--all")).toEqual([]);
  expect(await json(repo, "list", "--state", "orphaned")).toMatchObject([{ body: "Which?" }]);
});

test("a span gives the anchor that its quote would", async () => {
  const repo = createRepo({ "a.md": "The quick **brown** fox jumps.\n" });
  const byQuote = await json(repo, "add", "a.md", "--quote", "quick brown fox", "-m", "?");
  expect(await json(repo, "add", "a.md", "--span", "1:5-1:24", "-m", "?")).toMatchObject({
    selectors: byQuote.selectors,
    location: byQuote.location,
  });
  expect((await cli(repo, ["add", "a.md", "--span", "1:5-1:99", "-m", "?"])).code).toBe(3);
});

import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const FILES = { "a.md": "One fox.\n\nTwo fox.\n" };

test("an error carries its facts, and each face names its own flag or key", async () => {
  const repo = createRepo(FILES);
  const library = await repo.open();
  const input = { document: "a.md", quote: "fox", body: "x" };
  const keyed = { hint: "Quote more words, or choose one with 'line': 1, 3", facts: { lines: [1, 3] } };
  await expect(library.add(input)).rejects.toMatchObject(keyed);
  expect(await library.batch([{ op: "add", ...input }], { keepGoing: true })).toMatchObject([{ error: keyed }]);
  expect((await cli(repo, ["add", "a.md", "--quote", "fox", "-m", "x"])).stderr).toContain("with --line: 1, 3");
  await expect(library.context({ maxChars: -1 })).rejects.toMatchObject({ facts: { field: "maxChars" } });
  expect((await cli(repo, ["context", "--max-chars=-1"])).stderr).toContain("--max-chars must be a number");
  await expect(library.add({ ...input, tag: "--line x" })).rejects.toThrow("invalid tag '--line x'");
});

test.each([
  ["--dry-run=1", 3, 1],
  ["--dry-run=yes", 3, 1],
  ["--dry-run=", 3, 1],
  ["-y=1", 3, 1],
  ["--dry-run=true", 0, 1],
  ["--dry-run=false", 0, 0],
])("clear %s exits with %i and leaves %i", async (flag, code, left) => {
  const repo = createRepo(FILES);
  const library = await repo.open();
  await library.add({ document: "a.md", body: "Keep" });
  expect((await cli(repo, ["clear", flag])).code).toBe(code);
  expect(await library.list()).toHaveLength(left);
});

test("times with zone offsets are ordered as times", async () => {
  const repo = createRepo(FILES);
  const lines = (type: string, first: string, second: string) =>
    [
      [first, "2024-01-01T12:00:00+09:00"],
      [second, "2024-01-01T05:00:00.000Z"],
    ]
      .map(([letter, at]) => ({ v: 1, id: letter.repeat(12), type, by: { id: "a", name: "A" }, body: letter, at }))
      .map((event) => `${JSON.stringify({ ...event, document: "a.md", anchor: {} })}\n`)
      .join("");
  repo.write(".comments/logs/a.md.jsonl", lines("comment", "b", "a"));
  repo.write(".comments/memories.jsonl", lines("memory", "d", "c"));
  const library = await repo.open();
  expect((await library.list()).map(({ body }) => body)).toEqual(["b", "a"]);
  expect((await library.log()).map(({ body }) => body)).toEqual(["b", "d", "a", "c"]);
  expect((await library.memory.list()).map(({ summary }) => summary)).toEqual(["d", "c"]);
});

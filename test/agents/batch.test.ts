import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";

const FILES = { "a.md": "One two three.\n", "b.md": "Four five.\n" };

test("reanchor, clear and prune each see the operations before them", async () => {
  const repo = createRepo(FILES);
  const library = await repo.open();
  repo.write("gone.txt", "Six seven.\n");
  const { id } = await library.add({ document: "gone.txt", body: "rescued" });
  await library.add({ document: "gone.txt", body: "homeless" });
  rmSync(repo.path("gone.txt"));
  const outcomes = await library.batch([
    { op: "reanchor", id, document: "a.md", quote: "two" },
    { op: "prune" },
    { op: "add", document: "b.md", body: "brief" },
    { op: "clear", document: "b.md" },
    { op: "list", document: "a.md" },
  ]);
  const rescued = { body: "rescued", documentId: "a.md", location: { text: "two" } };
  expect(outcomes.map(({ result }) => result)).toMatchObject([
    rescued,
    [{ body: "homeless" }],
    { body: "brief" },
    [{ body: "brief" }],
    [rescued],
  ]);
  expect(await library.list({ status: "all" })).toMatchObject([rescued]);
});

test("an invalid operation takes back a clear and a reanchor before it", async () => {
  const library = await createRepo(FILES).open();
  const { id } = await library.add({ document: "a.md", quote: "One", body: "stays" });
  const before = await library.list();
  const operations = [{ op: "reanchor", id, quote: "three" }, { op: "clear" }, { op: "reanchor", id, quote: "two" }];
  await expect(library.batch(operations)).rejects.toThrow("operation 3");
  expect(await library.list()).toEqual(before);
});

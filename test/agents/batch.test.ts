import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { readJournal } from "../../lib/store/journal.ts";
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

test("a long batch finds threads, replies and memories by their ids, stored or planned", async () => {
  const library = await createRepo(FILES).open();
  const idsOf = async (operations) => (await library.batch(operations)).map(({ result }) => result.id);
  const many = (make) => Array.from({ length: 30 }, (_, index) => make(index));
  const threads = await idsOf(many((index) => ({ op: "add", document: index % 2 ? "a.md" : "b.md", body: "c" })));
  const replies = await idsOf(threads.map((id) => ({ op: "reply", id, body: "r" })));
  const memories = await idsOf(many(() => ({ op: "memory add", summary: "m" })));
  const outcomes = await library.batch(
    [
      ...replies.map((id) => ({ op: "resolve", id: id.slice(0, 8) })),
      ...[...memories, memories[0]].map((id) => ({ op: "memory remove", id })),
      { op: "show", id: threads[0] },
      { op: "show", id: "000000000000" },
    ],
    { keepGoing: true },
  );
  expect(outcomes.map(({ result }) => result?.id ?? result?.comment.status)).toEqual([
    ...threads,
    ...memories,
    undefined,
    "resolved",
    undefined,
  ]);
  expect([await library.list(), await library.memory.list()]).toEqual([[], []]);
});

test("the journal keeps each applied edit once, with the log of its document", async () => {
  const repo = createRepo(FILES);
  const library = await repo.open();
  const suggestions = await library.batch(
    Object.keys(FILES).map((document) => ({ op: "add", document, line: 1, suggest: "New." })),
  );
  await library.batch(suggestions.map(({ result }) => ({ op: "apply", id: result.id })));
  const edits = readJournal(repo.path(".git/margin")).flatMap((entry) => entry.edits ?? []);
  expect(edits.map(({ path }) => path)).toEqual(["a.md", "b.md"]);
});

test("an invalid operation takes back a clear and a reanchor before it", async () => {
  const library = await createRepo(FILES).open();
  const { id } = await library.add({ document: "a.md", quote: "One", body: "stays" });
  const before = await library.list();
  const operations = [{ op: "reanchor", id, quote: "three" }, { op: "clear" }, { op: "reanchor", id, quote: "two" }];
  await expect(library.batch(operations)).rejects.toThrow("operation 3");
  expect(await library.list()).toEqual(before);
});

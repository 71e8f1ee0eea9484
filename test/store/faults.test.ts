import { expect, test } from "vitest";
import { fuzzLogs } from "../../bench/faults/fuzz.ts";
import { killWriters } from "../../bench/faults/kills.ts";
import { startRepository } from "../../bench/faults/processes.ts";
import { fullDisk, gitDuringWrite, readOnly } from "../../bench/faults/surroundings.ts";
import { Place } from "../../bench/support/place.ts";
import { Sandbox } from "../support/sandbox.ts";

function start(layout) {
  const { root, env } = new Sandbox();
  return startRepository(new Place(root, env), layout);
}

test("writers that are killed among others lose nothing, and leave batches whole or absent", async () => {
  const { counts, faults } = await killWriters(await start("parts"), 7, 1);
  expect(faults).toEqual([]);
  expect(counts["killed at a step of writing"]).toBeGreaterThan(3);
});

test("a full disk refuses a write and changes nothing", async () => {
  expect(await fullDisk(await start("single"), 2)).toEqual({
    counts: { "refused, with nothing changed": 2 },
    faults: [],
  });
});

test("a read-only folder refuses a write, and still lists", async () => {
  expect(await readOnly(await start("single"))).toEqual({ counts: { "refused, with nothing changed": 3 }, faults: [] });
});

test("git replaces the logs in the middle of a write", async () => {
  const { counts, faults } = await gitDuringWrite(await start("single"), [7]);
  expect(faults).toEqual([]);
  expect(counts["events recovered"]).toBeGreaterThan(0);
});

test("damaged logs are read, merged and rewritten without losing a line", () => {
  const { counts, faults } = fuzzLogs(1500, 1);
  expect(faults).toEqual([]);
  expect(counts["damaged lines met"]).toBeGreaterThan(1000);
});

import { expect, test } from "vitest";
import { startRepository } from "../../bench/faults/processes.ts";
import { interruptSyncs, syncAtOnce } from "../../bench/faults/side.ts";
import { Place } from "../../bench/support/place.ts";
import { simulateSide } from "../../bench/support/side-simulation.ts";
import { Sandbox } from "../support/sandbox.ts";

function place() {
  const { root, env } = new Sandbox();
  return new Place(root, env);
}

test("through force-pushes and squashes, every comment reaches every clone and margin changes no code", async () => {
  const { counts, faults } = await simulateSide(place(), 1, 24);
  expect(faults).toEqual([]);
  expect(counts.acknowledged).toBeGreaterThan(4);
});

test("eight clones that sync at once all get through", async () => {
  expect(await syncAtOnce(await startRepository(place(), "side"), 8, 1)).toEqual({
    counts: { "got through": 8 },
    faults: [],
  });
});

test("a sync that is killed or meets a full disk loses and doubles nothing", async () => {
  const { counts, faults } = await interruptSyncs(await startRepository(place(), "side"), 2);
  expect(faults).toEqual([]);
  expect(counts["stopped by a full disk"]).toBe(1);
});

import { expect, test } from "vitest";
import { Place } from "../../bench/support/place.ts";
import { simulate } from "../../bench/support/simulation.ts";
import { Sandbox } from "../support/sandbox.ts";
import { LAYOUTS } from "./story.ts";

test.each(LAYOUTS)(
  "%s: three clones that work at random end with the same threads, and all of them",
  async (layout) => {
    const { root, env } = new Sandbox();
    const { counts, faults } = await simulate(new Place(root, env), layout, 1, 30);
    expect(faults).toEqual([]);
    expect(counts.acknowledged).toBeGreaterThan(10);
    const rewrites = ["amend", "rebase", "git push --force", "sync followed a rewrite", "steps with comments dropped"];
    expect(Object.keys(counts)).toEqual(expect.arrayContaining([...rewrites, "switch with uncommitted comments"]));
  },
);

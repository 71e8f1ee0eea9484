import { expect, test } from "vitest";
import { Place } from "../../bench/support/place.ts";
import { checkEnding } from "../../bench/support/simulation/ending.ts";
import { simulate } from "../../bench/support/simulation.ts";
import { numbered } from "../review/story.ts";
import { createRepo, Sandbox } from "../support/sandbox.ts";
import { LAYOUTS } from "./story.ts";

const NEEDED_HISTORY = "comments that a clone needed more history to place";

test.each(LAYOUTS)(
  "%s: three clones that work at random end with the same threads, and all of them",
  async (layout) => {
    const { root, env } = new Sandbox();
    const { counts, faults } = await simulate(new Place(root, env), layout, 1, 30);
    expect(faults).toEqual([]);
    expect(counts[NEEDED_HISTORY]).toBeUndefined();
    expect(counts.acknowledged).toBeGreaterThan(10);
    const rewrites = ["amend", "rebase", "git push --force", "sync followed a rewrite", "steps with comments dropped"];
    expect(Object.keys(counts)).toEqual(expect.arrayContaining([...rewrites, "switch with uncommitted comments"]));
  },
);

test("a clone that lacks a rewritten commit has an orphan, until it is given that history", async () => {
  const passage = "The client retries three times, and then it gives up for good.\n";
  const ada = createRepo({ "old.md": numbered(20, "before") + passage });
  const { id, body } = await (await ada.open()).add({ document: "old.md", line: 21, body: "Why three?" });
  ada.git("mv", "old.md", "new.md");
  ada.write("new.md", `${"Nothing else is left of the first version.\n".repeat(20)}${passage}`);
  ada.git("add", "--all");
  ada.git("commit", "--quiet", "--amend", "--no-edit");
  const [first, ...clones] = [ada, ada.clone(), ada.clone()].map(({ dir, sandbox }) => new Place(dir, sandbox.env));
  const world = {
    people: [{ clone: first }, { clone: clones[0] }],
    bodies: new Map([[id, [body]]]),
    counts: {},
    faults: [],
  };
  await checkEnding(clones[1], world);
  expect(world.faults).toEqual([]);
  expect(world.counts).toEqual({ [NEEDED_HISTORY]: 1 });
});

// The lock can have two holders. Here a second one acts at each step of the first, one step after the other.
import { mkdirSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { interceptSteps } from "../../bench/faults/steps.ts";
import { appendLines } from "../../lib/store/append.ts";
import { withWriteLock } from "../../lib/store/lock.ts";
import { filesOfLog } from "../../lib/store/log-files.ts";
import { linesOfLog } from "../../lib/store/log-lines.ts";
import { isPart } from "../../lib/store/parts.ts";
import { moveLines, takeBack } from "../../lib/store/rewrite.ts";
import { Sandbox } from "../support/sandbox.ts";

const LOG = "logs/a.jsonl";
const PART = "logs/a.00000000.part.jsonl";

/** Each gives the lines that it has acknowledged. */
const ACTS = {
  append(root, line) {
    appendLines(root, LOG, [line]);
    return [line];
  },
  "append to a part"(root, line) {
    appendLines(root, PART, [line]);
    return [line];
  },
  compact(root) {
    moveLines(root, filesOfLog(root, LOG).filter(isPart), LOG);
    return [];
  },
  rewrite(root) {
    moveLines(root, [LOG], LOG);
    return [];
  },
  "rewrite, then append": (root, line) => [...ACTS.rewrite(root), ...ACTS.append(root, line)],
  "failed write"(root, line) {
    const written = [];
    appendLines(root, LOG, [line], written);
    takeBack(written);
    return [];
  },
};

/** Runs `act` afresh for each of its steps, with `interfere` at that step. Each gives acknowledged lines. */
function expectNothingLost(act, interfere) {
  const sandbox = new Sandbox();
  let runs = 0;
  for (let wasReached = true; wasReached; runs++) {
    const root = sandbox.folder(`run-${runs}`, { [LOG]: "main\n=======\nboth\n", [PART]: "both\npart\n" }).dir;
    const acknowledged = ["main", "both", "part"];
    let step = 0;
    const stop = interceptSteps((tear) => step++ === runs && acknowledged.push(...interfere(root, tear)));
    try {
      acknowledged.push(...act(root, "first"));
    } catch (error) {
      if (error.code !== "ENOSPC") throw error;
    } finally {
      stop();
    }
    expect(
      linesOfLog(root, LOG).map(({ key }) => key),
      `step ${runs}`,
    ).toEqual(expect.arrayContaining(acknowledged));
    wasReached = step > runs;
  }
  expect(runs).toBeGreaterThan(2);
}

describe.each(Object.keys(ACTS))("%s", (first) => {
  test.each(Object.keys(ACTS))("meets: %s", (second) => {
    expectNothingLost(ACTS[first], (root) => ACTS[second](root, "second"));
  });

  test("meets a full disk", () => {
    expectNothingLost(ACTS[first], (_, tear) => {
      tear();
      throw Object.assign(new Error("full"), { code: "ENOSPC" });
    });
  });
});

test("a lock from before the clock was set back holds nobody up", async () => {
  const folder = new Sandbox().folder("state");
  const tomorrow = new Date(Date.now() + 86_400_000);
  mkdirSync(folder.path("write.lock"));
  utimesSync(folder.path("write.lock"), tomorrow, tomorrow);
  expect(await withWriteLock(folder.dir, async () => "written")).toBe("written");
});

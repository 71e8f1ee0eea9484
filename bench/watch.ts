// How soon `margin watch` reports a change among 10,000 comments, and what it costs while nothing happens.
import { execFile, spawn } from "node:child_process";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { commentedRepository, commitAll, documentPath, ENV, git, MARGIN, margin, USUAL } from "./support/repository.ts";
import { median, timeBareNode } from "./support/timing.ts";

const ROUNDS = 10;
const BRANCH_DOCUMENTS = 20;
const IDLE_SECONDS = 10;
const IDLE_WINDOWS = 5;
/** After this long without an event, a change has been reported in full. */
const SETTLED_MS = 500;

const root = commentedRepository();
const prependLine = (index: number): void => {
  const path = join(root, documentPath(index));
  writeFileSync(path, `A new first paragraph.\n\n${readFileSync(path, "utf8")}`);
};
// In a real repository most documents have been edited since they were commented on.
for (let index = 0; index < USUAL.documents; index++)
  appendFileSync(join(root, documentPath(index)), "\nAdded later.\n");
commitAll(root);
git(root, "switch", "--quiet", "--create", "topic");
for (let index = 0; index < BRANCH_DOCUMENTS; index++) {
  prependLine(index);
  margin(root, ["add", documentPath(index), "--body", "On the branch."]);
}
commitAll(root);

const startedAt = performance.now();
const watcher = spawn(process.execPath, [MARGIN, "watch", "--json"], {
  cwd: root,
  env: ENV,
  stdio: ["ignore", "pipe", "inherit"],
});
const arrivals: number[] = [];
createInterface(watcher.stdout).on("line", () => arrivals.push(performance.now()));

/** Milliseconds from `start` to the last event that follows, and how many events there were. */
async function settle(start: number): Promise<{ ms: number; events: number }> {
  while (performance.now() - (arrivals.at(-1) ?? Number.POSITIVE_INFINITY) < SETTLED_MS) {
    if (performance.now() - start > 60_000) throw new Error("the change was never reported");
    await sleep(20);
  }
  const own = arrivals.splice(0);
  return { ms: (own.at(-1) ?? Number.NaN) - start, events: own.length };
}

/** The clock starts when `change` is done. */
async function measure(name: string, change: (round: number) => unknown, rounds = ROUNDS): Promise<void> {
  const [times, bare]: [number[], number[]] = [[], []];
  let events = 0;
  for (let round = 0; round < rounds; round++) {
    bare.push(timeBareNode());
    await change(round);
    const result = await settle(performance.now());
    times.push(result.ms);
    events = result.events;
  }
  const [middle, worst] = [median(times), Math.max(...times)];
  const ratio = (middle / median(bare)).toFixed(1);
  console.log(
    `${name}: median ${middle.toFixed(0)} ms (${ratio} × node -e 0), worst ${worst.toFixed(0)} ms, ${events} events`,
  );
}

/** User and system time in Linux's ticks of 10 ms. */
function cpuMs(): number {
  const fields = readFileSync(`/proc/${watcher.pid}/stat`, "utf8").split(") ")[1]?.split(" ") ?? [];
  return (Number(fields[11]) + Number(fields[12])) * 10;
}

try {
  console.log(`${USUAL.comments} comments on ${USUAL.documents} documents; target 300 ms`);
  console.log(`ready: ${(await settle(startedAt)).ms.toFixed(0)} ms`);
  const switchTo = (branch: string): Promise<unknown> =>
    promisify(execFile)("git", ["switch", "--quiet", branch], { cwd: root, env: ENV });
  await measure(`a first switch to a branch where ${BRANCH_DOCUMENTS} documents differ`, () => switchTo("main"), 1);
  await measure("a switch back or forth", (round) => switchTo(round % 2 === 0 ? "topic" : "main"));
  // Appended directly, so that the clock starts at the write and not when a process has finished exiting.
  await measure("a write", (round) => {
    const document = documentPath(100 + round);
    const [id, by, at] = [`bench${round}`.padEnd(12, "x"), { id: "bo", name: "Bo" }, new Date().toISOString()];
    const event = { v: 1, id, type: "comment", by, body: "New.", at, document, anchor: {} };
    appendFileSync(join(root, ".comments/logs", `${document}.jsonl`), `${JSON.stringify(event)}\n`);
  });
  await measure("an edit to a document", (round) => prependLine(150 + round));
  if (existsSync("/proc/self/stat")) {
    // V8 collects garbage once, at some time after the last work, so a single window would be a matter of luck.
    const windows: number[] = [];
    while (windows.length < IDLE_WINDOWS) {
      const before = cpuMs();
      await sleep(IDLE_SECONDS * 1000);
      windows.push(cpuMs() - before);
    }
    console.log(`idle: ${windows.join(", ")} ms of CPU in each ${IDLE_SECONDS} s`);
  }
} finally {
  watcher.kill();
}

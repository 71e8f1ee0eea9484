import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { edited } from "./support/prose.ts";
import { seededRandom } from "./support/random.ts";
import { commentedRepository, documentPath, MARGIN, margin } from "./support/repository.ts";
import { median, timeBareNode, timeNode } from "./support/timing.ts";

// How the time to list one edited document grows with its size and its number of comments.

const SIZES = [
  { bytesEach: 100_000, comments: 100 },
  { bytesEach: 1_000_000, comments: 1000 },
];
const ROUNDS = 5;
const LIST = ["list", "--json"];

const cases = SIZES.map((size) => {
  const root = commentedRepository({ documents: 1, ...size });
  const path = join(root, documentPath(0));
  writeFileSync(path, edited(seededRandom(1), readFileSync(path, "utf8")));
  return { ...size, root, times: [] as number[] };
});

const bareTimes: number[] = [];
for (let round = 0; round < ROUNDS; round++) {
  for (const { root, times } of cases) {
    rmSync(join(root, ".git", "margin"), { recursive: true, force: true });
    bareTimes.push(timeBareNode());
    times.push(timeNode([MARGIN, ...LIST], root));
  }
}

const bare = median(bareTimes);
for (const { bytesEach, comments, root, times } of cases) {
  const states = (JSON.parse(margin(root, LIST)) as { location: { state: string } }[]).map(
    ({ location }) => location.state,
  );
  const counts = ["exact", "changed", "orphaned"].map(
    (state) => `${states.filter((one) => one === state).length} ${state}`,
  );
  const ratio = (median(times) / bare).toFixed(1);
  console.log(`${bytesEach / 1000} KB, ${comments} comments: ${ratio} times node -e 0 (${counts.join(", ")})`);
}
const [small = 0, large = 0] = cases.map(({ times }) => median(times) - bare);
console.log(`Ten times the size takes ${(large / small).toFixed(1)} times as long, Node's own start aside.`);

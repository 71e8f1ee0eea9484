// `inbox` against `node -e 0`, in a clone of the usual repository with many branches under review.
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { add } from "../lib/core/operations/add.ts";
import { requestReview } from "../lib/core/operations/request-review.ts";
import { approve } from "../lib/core/operations/verdict.ts";
import { Place } from "./support/place.ts";
import {
  commentedRepository,
  documentPath,
  ENV,
  git,
  MARGIN,
  margin,
  scratchFolder,
  USUAL,
} from "./support/repository.ts";
import { median, timeBareNode, timeNode } from "./support/timing.ts";

const TARGET = 6;
const ME = { authorId: "bo@example.com", authorName: "Bo" };

const { values } = parseArgs({
  options: { branches: { type: "string", default: "200" }, layout: { type: "string", default: "single" } },
});
const branches = Number(values.branches);
const isSide = values.layout === "side";
const origin = new Place(commentedRepository({ ...USUAL, documents: branches, comments: branches * 50 }), ENV);
margin(origin.dir, ["init", "--layout", values.layout]);
origin.commit();

function editOn(index: number): void {
  appendFileSync(origin.path(documentPath(index)), "\nOne more paragraph.\n");
  origin.commit();
}

// Each branch has one thing for the reader: a request, a stale approval, or a mention.
for (let index = 0; index < branches; index++) {
  origin.git("switch", "--quiet", "--create", `topic-${index}`, "main");
  editOn(index);
  if (index % 3 === 0) await origin.run(requestReview, { reviewers: ME.authorId });
  else if (index % 3 === 1) await origin.run(approve, ME);
  else await origin.run(add, { document: documentPath(index), line: 3, body: "What do you think, @bo?" });
  editOn(index);
}
origin.git("switch", "--quiet", "main");

const remote = scratchFolder();
const clone = scratchFolder();
git(remote, "init", "--quiet", "--bare");
origin.git("remote", "add", "origin", remote);
origin.git("push", "--quiet", "--set-upstream", "--all", "origin");
if (isSide) margin(origin.dir, ["sync"]);
git(clone, "clone", "--quiet", remote, ".");
git(clone, "config", "user.email", ME.authorId);
git(clone, "config", "user.name", ME.authorName);

function expectItems(expected: number): void {
  const { length } = JSON.parse(margin(clone, ["inbox", "--json"]));
  if (length !== expected) throw new Error(`the inbox has ${length} items, not ${expected}`);
}

async function measure(rounds: number, prepare: (round: number) => unknown): Promise<Record<string, number>> {
  const samples: { ms: number; ratio: number }[] = [];
  for (let round = 0; round < rounds; round++) {
    await prepare(round);
    const [before, ms, after] = [timeBareNode(), timeNode([MARGIN, "inbox", "--json"], clone), timeBareNode()];
    samples.push({ ms, ratio: (2 * ms) / (before + after) });
  }
  const [ms, ratio] = [median(samples.map(({ ms }) => ms)), median(samples.map(({ ratio }) => ratio))];
  return { ms: Math.round(ms), "x node": Number(ratio.toFixed(2)) };
}

async function fetchOneMention(round: number): Promise<void> {
  origin.git("switch", "--quiet", `topic-${round % branches}`);
  await origin.run(add, { document: documentPath(round % branches), line: 1, body: "And this, @bo?" });
  origin.commit();
  margin(origin.dir, ["sync"]);
  git(clone, "fetch", "--quiet");
}

expectItems(branches);
const table = {
  "a later run": { ...(await measure(21, () => {})), target: TARGET },
  "after a fetch that brings one comment": await measure(5, fetchOneMention),
  "the first run": await measure(3, () => rmSync(join(clone, ".git/margin/cache"), { recursive: true })),
};
expectItems(branches + 5);
console.table(table);

// Faults of a sync in the side layout: other clones, a kill, and a full disk.
import { add } from "../../lib/core/operations/add.ts";
import { sync } from "../../lib/core/operations/sync.ts";
import type { Place } from "../support/place.ts";
import { seededRandom } from "../support/random.ts";
import { type Report, tally } from "../support/totals.ts";
import { DOCUMENTS, type Launch, launch, listedBodies } from "./processes.ts";

/** About how many steps a sync of three comments takes under the lock. */
const STEPS_OF_SYNC = 8;

/** Gives `repo` a remote with the side branch, and gives that remote's clones. */
async function publish(repo: Place, count: number): Promise<Place[]> {
  const remote = repo.within("../remote.git");
  remote.git("clone", "--quiet", "--bare", repo.dir, ".");
  repo.git("remote", "add", "origin", remote.dir);
  repo.git("fetch", "--quiet");
  await repo.run(sync, {});
  return Array.from({ length: count }, (_, index) => {
    const clone = repo.within(`../clone-${index}`);
    clone.git("clone", "--quiet", remote.dir, ".");
    return clone;
  });
}

/** Every clone has each of `bodies`, and the side branch has it once. */
async function findLost(clones: readonly Place[], bodies: readonly string[]): Promise<string[]> {
  const faults: string[] = [];
  for (const clone of clones) {
    clone.git("fetch", "--quiet");
    const listed = await listedBodies(clone);
    faults.push(...bodies.filter((body) => !listed.has(body)).map((body) => `'${body.slice(0, 30)}' is lost`));
  }
  const stored = clones[0]
    ?.git("grep", "-h", "-o", '"id":"[0-9a-z]\\{12\\}"', "origin/margin-comments")
    .split("\n").length;
  return stored === bodies.length ? faults : [...faults, `${stored} lines are stored for ${bodies.length} comments`];
}

/** Each clone writes to the same log, and then all sync at once, as processes of their own. */
export async function syncAtOnce(repo: Place, count: number, rounds: number): Promise<Report> {
  const report: Report = { counts: {}, faults: [] };
  const clones = await publish(repo, count);
  const bodies: string[] = [];
  for (let round = 0; round < rounds; round++) {
    for (const clone of clones)
      bodies.push((await clone.run(add, { document: "a.md", body: `at once ${bodies.length}` })).body);
    for (const { code, stderr } of await Promise.all(clones.map((clone) => launch(clone, ["sync"])))) {
      if (code === 0) tally(report, "got through");
      else report.faults.push(`sync failed: ${stderr}`);
    }
  }
  report.faults.push(...(await findLost(clones, bodies)));
  return report;
}

/** A sync is killed, at a step or by a timer, or meets a full disk. The clone must list everything, and the next sync send it. */
export async function interruptSyncs(repo: Place, rounds: number): Promise<Report> {
  const random = seededRandom(rounds);
  const report: Report = { counts: {}, faults: [] };
  const others = await publish(repo, 1);
  const bodies: string[] = [];
  let lifetime = 500;
  for (let round = 0; round < rounds; round++) {
    for (const document of DOCUMENTS)
      bodies.push((await repo.run(add, { document, body: `${bodies.length} `.padEnd(600, "x") })).body);
    const faults: [string, Launch][] = [
      ["killed at a step", { step: random.below(STEPS_OF_SYNC) }],
      ["stopped by a full disk", { fileSizeLimit: random.below(2) }],
      ["killed by a timer", { timeout: 1 + random.below(Math.ceil(lifetime)) }],
      ["", {}],
    ];
    const [name, fault] = faults[round % faults.length] ?? ["", {}];
    const start = performance.now();
    const { code, stderr } = await launch(repo, ["sync"], fault);
    tally(report, code === 0 ? "went on to the end" : name);
    if (name === "") lifetime = performance.now() - start;
    if (name === "" && code !== 0) report.faults.push(`the sync after them failed: ${stderr}`);
    const listed = await listedBodies(repo);
    if (bodies.some((body) => !listed.has(body))) report.faults.push(`a sync that was ${name} lost a comment`);
  }
  await repo.run(sync, {});
  report.faults.push(...(await findLost(others, bodies)));
  return report;
}

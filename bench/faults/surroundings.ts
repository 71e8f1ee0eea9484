// Faults that come from around a writer: the lock, the disk, permissions and git.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { add } from "../../lib/core/operations/add.ts";
import { recover } from "../../lib/core/operations/recover.ts";
import type { Place } from "../support/place.ts";
import { seededRandom } from "../support/random.ts";
import { type Report, tally } from "../support/totals.ts";
import { batchOf, type Ending, launch, listedBodies, PROJECT } from "./processes.ts";

const NOBODY = 65534;

/** A writer dies with the lock, and `writers` others wait until it is stale, with no help. */
export async function staleLock(repo: Place, rounds: number, writers: number): Promise<Report> {
  const report: Report = { counts: {}, faults: [] };
  for (let round = 0; round < rounds; round++) {
    const { code } = await launch(repo, ["add", "a.md", "-m", "dies"], { step: 0, keepsLock: true });
    if (code === null) tally(report, "stale locks");
    const bodies = Array.from({ length: writers }, (_, writer) => `after ${round}, ${writer}`);
    const endings = await Promise.all(bodies.map((body) => launch(repo, ["add", "a.md", "-m", body])));
    const listed = await listedBodies(repo);
    tally(report, "writers that found one", writers);
    report.faults.push(...endings.flatMap(({ code, stderr }) => (code === 0 ? [] : stderr)));
    report.faults.push(...bodies.filter((body) => !listed.has(body)).map((body) => `'${body}' is lost`));
  }
  return report;
}

/** Files may grow only to a random size, which for a writer is a disk that fills up in mid-line. */
export async function fullDisk(repo: Place, rounds: number): Promise<Report> {
  const random = seededRandom(rounds);
  const report: Report = { counts: {}, faults: [] };
  // The last log of each batch is the longest, so that there are writes to take back.
  await repo.run(add, { document: "c.md", body: "x".repeat(8000) });
  for (let round = 0; round < rounds; round++) {
    repo.commit();
    const bodies = [0, 1, 2].map((index) => `full ${round}, ${index} `.padEnd(1000, "x"));
    const fileSizeLimit = round % 2 === 0 ? 1 + random.below(18) : 1 + random.below(10 * round + 20);
    const ending = await launch(repo, ["batch"], { input: batchOf(bodies), fileSizeLimit });
    await judge(repo, report, ending, bodies, "ulimit -f");
  }
  return report;
}

/** Each folder in turn is read-only. Root may write anywhere, so as root the writer runs as another user. */
export async function readOnly(repo: Place): Promise<Report> {
  const report: Report = { counts: {}, faults: [] };
  const uid = process.getuid?.() === 0 ? NOBODY : undefined;
  const project = repo.path("../margin");
  for (const part of ["bin", "dist", "package.json"])
    cpSync(`${PROJECT}/${part}`, `${project}/${part}`, { recursive: true });
  await repo.run(add, { document: "a.md", body: "before" });
  repo.commit();
  // Such a user must be able to reach the repository, and git to trust it.
  execFileSync("chmod", ["a+rx", repo.path(".."), repo.env.HOME ?? ""]);
  const giveTo = (owner: number | undefined): unknown => uid && execFileSync("chown", ["-R", `${owner}`, repo.dir]);
  const own = existsSync(repo.path(".git/margin-side"))
    ? [".git/margin-side/.comments/logs", ".git/margin-side"]
    : [".comments/logs", ".git/margin"];
  for (const folder of [...own, "."]) {
    const bodies = [0, 1].map((index) => `read-only ${folder}, ${index}`);
    giveTo(uid);
    execFileSync("chmod", [...(folder === "." ? ["-R"] : []), "a-w", repo.path(folder)]);
    const ending = await launch(repo, ["batch"], { input: batchOf(bodies), uid, project });
    const reading = await launch(repo, ["list"], { uid, project });
    execFileSync("chmod", ["-R", "u+w", repo.dir]);
    giveTo(0);
    if (reading.code !== 0) report.faults.push(`list failed: ${reading.stderr}`);
    await judge(repo, report, ending, bodies, "permissions");
  }
  return report;
}

/** A write is whole, or is refused with the right hint and leaves the work tree as it was. */
async function judge(repo: Place, report: Report, ending: Ending, bodies: string[], hint: string): Promise<void> {
  const isClean = repo.git("status", "--porcelain") === "";
  await repo.run(add, { document: "a.md", body: "The next write" });
  repo.commit();
  const listed = await listedBodies(repo);
  const present = bodies.filter((body) => listed.has(body)).length;
  if (ending.code === 0 && present === bodies.length) tally(report, "written whole");
  else if (ending.stderr.includes(hint) && isClean && present === 0) tally(report, "refused, with nothing changed");
  else report.faults.push(`exit ${ending.code}, ${present} written, clean: ${isClean}: ${ending.stderr}`);
}

const GIT_COMMANDS = {
  "stash and pop": "git stash --include-untracked && git stash pop || true",
  "switch and back":
    "git add --all && git commit --allow-empty -m Now && git switch --detach $(git rev-list --max-parents=0 HEAD) && git switch main",
  "reset and clean": "git reset --hard && git clean -fd",
};

/** Git replaces or removes the logs at one step of a batch. Only what git was told to wipe may need `recover`. */
export async function gitDuringWrite(repo: Place, steps: readonly number[]): Promise<Report> {
  const report: Report = { counts: {}, faults: [] };
  for (const [name, command] of Object.entries(GIT_COMMANDS)) {
    for (const step of steps) {
      const bodies = [0, 1, 2].map((index) => `${name} at ${step}, ${index}`);
      const { code, stderr } = await launch(repo, ["batch"], { input: batchOf(bodies), step, command });
      if (name === "reset and clean") tally(report, "events recovered", (await repo.run(recover, {})).events.length);
      const listed = await listedBodies(repo);
      if (code === 0 && bodies.every((body) => listed.has(body))) tally(report, "written whole");
      else report.faults.push(`${name} at step ${step}: exit ${code} ${stderr}`);
      repo.commit();
    }
  }
  return report;
}

import { appendFileSync, readFileSync } from "node:fs";
import { add } from "../../lib/core/operations/add.ts";
import { listLogFiles } from "../../lib/store/log-files.ts";
import { isPart } from "../../lib/store/parts.ts";
import type { Place } from "../support/place.ts";
import { type Random, seededRandom } from "../support/random.ts";
import { type Report, tally } from "../support/totals.ts";
import { batchOf, DOCUMENTS, type Launch, launch, listedBodies } from "./processes.ts";

interface Job {
  args: string[];
  input?: string;
  /** About how many steps its writing takes. */
  steps: number;
  /** What it writes: all of these, or none. */
  bodies?: string[];
  /** The suggestion that it applies, and the document that nothing else changes. */
  suggestion?: { id: string; document: string };
}

/** Gives nothing if the command would have nothing to write. */
type JobMaker = (repo: Place, name: string, random: Random) => Job | undefined | Promise<Job>;

const AT_ONCE = 4;
const JOBS_A_ROUND = 14;
const FILLER = "More text.\n".repeat(1000);
const several = (name: string): string[] => Array.from({ length: 6 }, (_, index) => `${name}, ${index}`);

const JOBS: Record<string, JobMaker> = {
  add: (_, name, random) => ({ args: ["add", random.pick(DOCUMENTS), "-m", name], steps: 4, bodies: [name] }),
  batch: (_, name) => ({ args: ["batch"], input: batchOf(several(name)), steps: 14, bodies: several(name) }),
  import(repo, name) {
    const rows = several(name).map((body, index) => ({
      id: body,
      documentId: DOCUMENTS[index % DOCUMENTS.length],
      author: { id: "bo@example.com", name: "Bo" },
      body,
      selectors: [],
      status: "open",
      createdAt: "2026-05-01T09:00:00Z",
    }));
    repo.write(`.git/${name}.json`, JSON.stringify(rows));
    const maps = DOCUMENTS.flatMap((document) => ["--map", `${document}=${document}`]);
    return { args: ["import", `.git/${name}.json`, ...maps], steps: 14, bodies: several(name) };
  },
  async apply(repo, name) {
    const document = `${name}.txt`;
    repo.write(document, `Before\n${FILLER}`);
    const { id } = await repo.run(add, { document, line: 1, suggest: "After" });
    return { args: ["apply", id], steps: 14, suggestion: { id, document } };
  },
  compact({ dir }) {
    return listLogFiles(dir).some(({ path }) => isPart(path)) ? { args: ["compact"], steps: 14 } : undefined;
  },
  "check --fix"(repo) {
    for (const { path } of listLogFiles(repo.dir).slice(0, 3)) appendFileSync(repo.path(path), "\n=======\n");
    return { args: ["check", "--fix"], steps: 12 };
  },
};

/** Runs writers, four at a time, until `kills` of them have been killed. After each round, checks all that came before. */
export async function killWriters(repo: Place, kills: number, seed: number): Promise<Report> {
  const random = seededRandom(seed);
  const report: Report = { counts: {}, faults: [] };
  const ended: { job: Job; isAcknowledged: boolean }[] = [];
  const kinds = [...Object.entries(JOBS), ...Object.entries(JOBS).slice(0, 1)];
  let lifetime = 1000;
  for (let round = 0; (report.counts.killed ?? 0) < kills && report.faults.length === 0; round++) {
    const waiting: { kind: string; job: Job; roll: number; moment: number }[] = [];
    for (const [kind, make] of [...kinds, ...kinds].slice(0, Math.min(JOBS_A_ROUND, kills * 2))) {
      const job = await make(repo, `job-${round}-${waiting.length}`, random);
      if (!job) continue;
      const planned = { kind, job, roll: random.below(10), moment: random.below(1000) / 1000 };
      waiting.splice(random.below(waiting.length + 1), 0, planned);
    }
    const work = async (): Promise<void> => {
      for (let next = waiting.pop(); next; next = waiting.pop()) {
        const { kind, job, roll, moment } = next;
        const fault: Launch =
          roll < 7
            ? { step: Math.floor(moment * job.steps) }
            : roll < 8
              ? { timeout: Math.ceil(moment * lifetime) + 1 }
              : {};
        const start = performance.now();
        const { code, stderr } = await launch(repo, job.args, { input: job.input, ...fault });
        ended.push({ job, isAcknowledged: code === 0 });
        if (code === null) {
          for (const name of ["killed", `killed in ${kind}`]) tally(report, name);
          if (fault.step !== undefined) tally(report, "killed at a step of writing");
        } else {
          lifetime = performance.now() - start;
          tally(report, "went on to the end");
          // `check` finds the planted conflict markers in a file that another process is still fixing.
          if (code !== 0 && code !== 4) report.faults.push(`${kind} failed: ${stderr}`);
        }
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    await repo.run(add, { document: "a.md", body: "The next write" });
    report.faults.push(...(await findFaults(repo, ended)));
    repo.commit();
  }
  const listed = await listedBodies(repo);
  for (const { job, isAcknowledged } of ended) {
    const { bodies = [] } = job;
    if (isAcknowledged) tally(report, "comments acknowledged", bodies.length);
    else if (bodies.length > 1)
      tally(report, `interrupted batches ${listed.has(bodies[0] ?? "") ? "whole" : "absent"}`);
  }
  return report;
}

async function findFaults(repo: Place, ended: readonly { job: Job; isAcknowledged: boolean }[]): Promise<string[]> {
  const comments = await repo.comments();
  const listed = new Set(comments.map(({ body }) => body));
  const statuses = new Map(comments.map(({ id, status }) => [id, status]));
  return ended.flatMap(({ job: { args, bodies = [], suggestion }, isAcknowledged }) => {
    const present = bodies.filter((body) => listed.has(body)).length;
    if (present < bodies.length && (isAcknowledged || present > 0)) return `${bodies[0]}: only ${present} are there`;
    if (!suggestion) return [];
    const status = statuses.get(suggestion.id);
    const isApplied = status === "resolved" || isAcknowledged;
    const text = readFileSync(repo.path(suggestion.document), "utf8");
    const agrees =
      status === (isApplied ? "resolved" : "open") && text === `${isApplied ? "After" : "Before"}\n${FILLER}`;
    return agrees ? [] : `${args.join(" ")}: the thread is ${status}, and the document begins '${text.slice(0, 6)}'`;
  });
}

// npx tsx bench/faults.ts [KILLS] [LAYOUT]
import { ALL_LAYOUTS } from "../lib/store/side-store.ts";
import { fuzzLogs } from "./faults/fuzz.ts";
import { killWriters } from "./faults/kills.ts";
import { type Report, startRepository } from "./faults/processes.ts";
import { interruptSyncs, syncAtOnce } from "./faults/side.ts";
import { fullDisk, gitDuringWrite, readOnly, staleLock } from "./faults/surroundings.ts";
import { Place } from "./support/place.ts";
import { ENV, scratchFolder } from "./support/repository.ts";

const [kills, only] = [Number(process.argv[2] ?? 1500), process.argv[3]];
const layouts = ALL_LAYOUTS.filter((layout) => layout === (only ?? layout));

const RUNS: Record<string, (repo: Place, seed: number) => Promise<Report>> = {
  "A stale lock": (repo) => staleLock(repo, 5, 12),
  "A full disk": (repo) => fullDisk(repo, 30),
  "A read-only folder": readOnly,
  "Git during a write": (repo) => gitDuringWrite(repo, [...Array(16).keys()]),
  "Killed writers": (repo, seed) => killWriters(repo, kills / layouts.length, seed),
};

function print(title: string, reports: Record<string, Report>): void {
  const rows: Record<string, Record<string, number>> = {};
  for (const [column, { counts, faults }] of Object.entries(reports)) {
    for (const [name, count] of Object.entries({ ...counts, faults: faults.length }))
      rows[name] = { ...rows[name], [column]: count };
    for (const fault of faults) console.log(`FAULT (${column}): ${fault}`);
    if (faults.length > 0) process.exitCode = 1;
  }
  console.log(title);
  console.table(rows);
}

if (only === undefined) print("Fuzzed logs", { all: fuzzLogs(100_000, 1) });
for (const [title, run] of Object.entries(RUNS)) {
  const reports = layouts.map(async (layout, seed) => {
    const repo = await startRepository(new Place(scratchFolder(), ENV), layout);
    return [layout, await run(repo, seed)] as const;
  });
  print(title, Object.fromEntries(await Promise.all(reports)));
}
if (layouts.includes("side")) {
  const start = (): Promise<Place> => startRepository(new Place(scratchFolder(), ENV), "side");
  print("Eight clones that sync at once", { side: await syncAtOnce(await start(), 8, 5) });
  print("Interrupted syncs", { side: await interruptSyncs(await start(), 60) });
}

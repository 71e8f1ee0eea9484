// npx tsx bench/faults.ts [LAYOUT...]
import { fuzzLogs } from "./faults/fuzz.ts";
import { layoutsNamed, startRepository } from "./faults/processes.ts";
import { interruptSyncs, syncAtOnce } from "./faults/side.ts";
import { fullDisk, gitDuringWrite, readOnly, staleLock } from "./faults/surroundings.ts";
import { Place } from "./support/place.ts";
import { ENV, scratchFolder } from "./support/repository.ts";
import { type Report, Totals } from "./support/totals.ts";

const layouts = layoutsNamed(process.argv.slice(2));

const RUNS: Record<string, (repo: Place) => Promise<Report>> = {
  "A stale lock": (repo) => staleLock(repo, 5, 12),
  "A full disk": (repo) => fullDisk(repo, 30),
  "A read-only folder": readOnly,
  "Git during a write": (repo) => gitDuringWrite(repo, [...Array(16).keys()]),
};

function print(title: string, reports: Record<string, Report>): void {
  const totals = new Totals();
  for (const [column, report] of Object.entries(reports)) totals.add(column, report);
  totals.print(title);
}

print("Fuzzed logs", { count: fuzzLogs(100_000, 1) });
for (const [title, run] of Object.entries(RUNS)) {
  const reports = layouts.map(async (layout) => {
    const repo = await startRepository(new Place(scratchFolder(), ENV), layout);
    return [layout, await run(repo)] as const;
  });
  print(title, Object.fromEntries(await Promise.all(reports)));
}
if (layouts.includes("side")) {
  const start = (): Promise<Place> => startRepository(new Place(scratchFolder(), ENV), "side");
  print("Eight clones that sync at once", { side: await syncAtOnce(await start(), 8, 5) });
  print("Interrupted syncs", { side: await interruptSyncs(await start(), 60) });
}

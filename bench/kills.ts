// npx tsx bench/kills.ts [KILLS] [LAYOUT...]
import { rmSync } from "node:fs";
import { killWriters } from "./faults/kills.ts";
import { layoutsNamed, startRepository } from "./faults/processes.ts";
import { Place } from "./support/place.ts";
import { ENV, scratchFolder } from "./support/repository.ts";
import { Totals } from "./support/totals.ts";

/** Each round checks all that came before it, so in one repository the cost would grow with the square of the kills. */
const KILLS_A_REPOSITORY = 100;

const [kills, layouts] = [Number(process.argv[2] ?? 1500), layoutsNamed(process.argv.slice(3))];
const totals = new Totals();
let seeds = 0;

await Promise.all(
  layouts.map(async (layout) => {
    for (let left = kills / layouts.length; left > 0 && !process.exitCode; ) {
      const [place, seed] = [new Place(scratchFolder(), ENV), seeds++];
      const report = await killWriters(await startRepository(place, layout), Math.min(left, KILLS_A_REPOSITORY), seed);
      rmSync(place.dir, { recursive: true, force: true });
      left -= report.counts.killed ?? 0;
      totals.add(layout, { ...report, counts: { repositories: 1, ...report.counts } });
      totals.print(`Killed writers, after seed ${seed} (${layout})`);
    }
  }),
);

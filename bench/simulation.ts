// npx tsx bench/simulation.ts [SEEDS] [STEPS] [FIRST_SEED] [LAYOUT...]
import { rmSync } from "node:fs";
import { layoutsNamed } from "./faults/processes.ts";
import { Place } from "./support/place.ts";
import { ENV, scratchFolder } from "./support/repository.ts";
import { simulateSide } from "./support/side-simulation.ts";
import { simulate } from "./support/simulation.ts";
import { type Report, Totals } from "./support/totals.ts";

const [seeds = 5, steps = 200, first = 1] = process.argv.slice(2, 5).map(Number);
const layouts = layoutsNamed(process.argv.slice(5));
const totals = new Totals();

for (let seed = first; seed < first + seeds; seed++) {
  for (const layout of layouts) {
    const place = new Place(scratchFolder(), ENV);
    const run = layout === "side" ? simulateSide(place, seed, steps) : simulate(place, layout, seed, steps);
    const { counts, faults } = await run.catch(
      (error): Report => ({ counts: {}, faults: [`${error.stack} ${error.hint ?? ""}`] }),
    );
    rmSync(place.dir, { recursive: true, force: true });
    totals.add(layout, { counts: { runs: 1, ...counts }, faults: faults.map((fault) => `seed ${seed}: ${fault}`) });
    totals.print(`After seed ${seed} (${layout})`);
  }
}

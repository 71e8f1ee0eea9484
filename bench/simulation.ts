// npx tsx bench/simulation.ts [SEEDS] [STEPS] [FIRST_SEED]
import { rmSync } from "node:fs";
import { LAYOUTS } from "../lib/store/setup-files.ts";
import { Place } from "./support/place.ts";
import { ENV, scratchFolder } from "./support/repository.ts";
import { simulate } from "./support/simulation.ts";

const [seeds = 5, steps = 200, first = 1] = process.argv.slice(2).map(Number);
const tally: Record<string, Record<string, number>> = {};

for (let seed = first; seed < first + seeds; seed++) {
  for (const layout of LAYOUTS) {
    const place = new Place(scratchFolder(), ENV);
    const { actions, acknowledged, faults } = await simulate(place, layout, seed, steps).catch((error) => {
      return { actions: {}, acknowledged: 0, faults: [`${error.stack} ${error.hint ?? ""}`] };
    });
    rmSync(place.dir, { recursive: true, force: true });
    console.log(`seed ${seed}, ${layout}: ${faults.length === 0 ? "all clones agree" : faults.join("; ")}`);
    if (faults.length > 0) process.exitCode = 1;
    for (const [name, count] of Object.entries({
      ...actions,
      steps: faults.length === 0 ? steps : 0,
      acknowledged,
      faults: faults.length,
    })) {
      tally[name] = { ...tally[name], [layout]: (tally[name]?.[layout] ?? 0) + count };
    }
  }
}
console.table(tally);

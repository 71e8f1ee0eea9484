// Three people work at random in three clones, and review each other's branches while those are rewritten.
import { init } from "../../lib/core/operations/init.ts";
import { recover } from "../../lib/core/operations/recover.ts";
import { sync } from "../../lib/core/operations/sync.ts";
import type { Layout } from "../../lib/store/setup-files.ts";
import { type Place, THRIFT } from "./place.ts";
import { markdown } from "./prose.ts";
import { seededRandom } from "./random.ts";
import { DAILY_ACTIONS, land, SPARSE_FOLDERS } from "./simulation/actions.ts";
import { checkEnding } from "./simulation/ending.ts";
import { checkCode, checkComments } from "./simulation/invariants.ts";
import { REWRITING_ACTIONS } from "./simulation/rewrites.ts";
import { goHome, type Person, share, type World } from "./simulation/world.ts";
import { type Report, tally } from "./totals.ts";

const NAMES = ["ada", "bo", "cy"];
const DOCUMENT_BYTES = 2000;
const ACTIONS = [...DAILY_ACTIONS, ...REWRITING_ACTIONS];

/** An action that is not possible is no step. Stops at the first fault, and throws if git meets a conflict. */
export async function simulate(place: Place, layout: Layout, seed: number, steps: number): Promise<Report> {
  const [random, remote] = [seededRandom(seed), place.within("remote.git")];
  const world: World = { random, layout, remote, people: [], topics: [], bodies: new Map(), counts: {}, faults: [] };
  const { people, bodies, counts, faults } = world;
  people.push(...(await gather(place, world)));
  for (let step = 1; step <= steps; ) {
    const [person, earlier] = [random.pick(people), bodies.size];
    const name = await random.pick(ACTIONS)(person, world);
    if (name === undefined) continue;
    tally(world, name);
    tally(world, "steps");
    checkCode(person, world);
    await checkComments(person, world, [...bodies.keys()].slice(earlier));
    if (faults.length > 0) return { counts, faults: faults.map((fault) => `step ${step}, ${name}: ${fault}`) };
    step++;
  }
  for (const person of people) await goHome(person, world);
  for (const person of people) await (person.topic === undefined ? share : land)(person, world);
  for (const person of people) await heedReports(person, world);
  for (const person of people) await share(person, world);
  for (const person of people) checkCode(person, world);
  const fresh = place.within("fresh");
  fresh.git("clone", "--quiet", "--depth=1", `file://${remote.dir}`, ".");
  await checkEnding(fresh, world);
  return { counts: { ...counts, acknowledged: bodies.size }, faults };
}

/** A force-push can remove what only a guest who has left had seen. It comes back only if `sync` tells that guest. */
async function heedReports(person: Person, world: World): Promise<void> {
  const { clone } = person;
  clone.git("fetch", "--quiet");
  if ((await clone.run(sync, { all: true })).dropped.length === 0) return;
  tally(world, "recover from a branch that was left");
  await clone.run(recover, { all: true });
  await share(person, world);
}

async function gather(place: Place, { random, layout, remote }: World): Promise<Person[]> {
  const first = place.within("first");
  first.git("init", "--quiet");
  for (const name of NAMES) first.write(`docs/${name}.md`, markdown(random, DOCUMENT_BYTES));
  await first.run(init, { layout });
  first.commit();
  remote.git("clone", "--quiet", "--bare", ...THRIFT, first.dir, ".");
  return NAMES.map((name) => {
    const clone = place.within(name);
    const settings = [`user.name=${name}`, `user.email=${name}@example.com`, `pull.rebase=${name === "bo"}`];
    clone.git("clone", "--quiet", ...THRIFT, ...settings.map((setting) => `--config=${setting}`), remote.dir, ".");
    const isSparse = name === "cy";
    if (isSparse) clone.git("sparse-checkout", "set", "--cone", ...SPARSE_FOLDERS);
    return { name, clone, isSparse, document: `docs/${name}.md`, seen: new Map() };
  });
}

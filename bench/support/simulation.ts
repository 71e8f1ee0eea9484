// Three people work at random in three clones, and review each other's branches while those are rewritten.
import { isDeepStrictEqual } from "node:util";
import { check } from "../../lib/core/operations/check.ts";
import { init } from "../../lib/core/operations/init.ts";
import { recover } from "../../lib/core/operations/recover.ts";
import { sync } from "../../lib/core/operations/sync.ts";
import type { Layout } from "../../lib/store/setup-files.ts";
import type { Place } from "./place.ts";
import { markdown } from "./prose.ts";
import { seededRandom } from "./random.ts";
import { DAILY_ACTIONS, land, SPARSE_FOLDERS } from "./simulation/actions.ts";
import { checkCode, checkComments } from "./simulation/invariants.ts";
import { REWRITING_ACTIONS } from "./simulation/rewrites.ts";
import { count, goHome, type Person, share, type World } from "./simulation/world.ts";

export interface Outcome {
  /** How often each action was taken. */
  actions: Record<string, number>;
  acknowledged: number;
  /** Empty when the invariants held after every step, and in the end every clone lists all that was acknowledged. */
  faults: string[];
}

const NAMES = ["ada", "bo", "cy"];
const DOCUMENT_BYTES = 2000;
/** Spares git the processes and the waits that change no result. */
const THRIFT = ["maintenance.auto=false", "receive.autogc=false", "core.fsync=none"];
const ACTIONS = [...DAILY_ACTIONS, ...REWRITING_ACTIONS];

/** An action that is not possible is no step. Stops at the first fault, and throws if git meets a conflict. */
export async function simulate(place: Place, layout: Layout, seed: number, steps: number): Promise<Outcome> {
  const [random, remote] = [seededRandom(seed), place.within("remote.git")];
  const world: World = { random, layout, remote, people: [], topics: [], bodies: new Map(), tally: {}, faults: [] };
  const { people, bodies, tally: actions, faults } = world;
  people.push(...(await gather(place, world)));
  for (let step = 1; step <= steps; ) {
    const [person, earlier] = [random.pick(people), bodies.size];
    const name = await random.pick(ACTIONS)(person, world);
    if (name === undefined) continue;
    count(world, name);
    checkCode(person, world);
    await checkComments(person, world, [...bodies.keys()].slice(earlier));
    if (faults.length > 0) {
      return { actions, acknowledged: bodies.size, faults: faults.map((fault) => `step ${step}, ${name}: ${fault}`) };
    }
    step++;
  }
  for (const person of people) await goHome(person, world);
  for (const person of people) await (person.topic === undefined ? share : land)(person, world);
  for (const person of people) await heedReports(person, world);
  for (const person of people) await share(person, world);
  for (const person of people) checkCode(person, world);
  const fresh = place.within("fresh");
  fresh.git("clone", "--quiet", "--depth=1", `file://${remote.dir}`, ".");
  return { actions, acknowledged: bodies.size, faults: [...faults, ...(await compare(people, fresh, world))] };
}

/** A force-push can remove what only a guest who has left had seen. It comes back only if `sync` tells that guest. */
async function heedReports(person: Person, world: World): Promise<void> {
  const { clone } = person;
  clone.git("fetch", "--quiet");
  if ((await clone.run(sync, { all: true })).dropped.length === 0) return;
  count(world, "recover from a branch that was left");
  await clone.run(recover, { all: true });
  await share(person, world);
}

async function gather(place: Place, { random, layout, remote }: World): Promise<Person[]> {
  const first = place.within("first");
  first.git("init", "--quiet");
  for (const name of NAMES) first.write(`docs/${name}.md`, markdown(random, DOCUMENT_BYTES));
  await first.run(init, { layout });
  first.commit();
  remote.git("clone", "--quiet", "--bare", ...THRIFT.map((setting) => `--config=${setting}`), first.dir, ".");
  return NAMES.map((name) => {
    const clone = place.within(name);
    const settings = [`user.name=${name}`, `user.email=${name}@example.com`, `pull.rebase=${name === "bo"}`, ...THRIFT];
    clone.git("clone", "--quiet", ...settings.flatMap((setting) => ["--config", setting]), remote.dir, ".");
    const isSparse = name === "cy";
    if (isSparse) clone.git("sparse-checkout", "set", "--cone", ...SPARSE_FOLDERS);
    return { name, clone, isSparse, document: `docs/${name}.md`, seen: new Map() };
  });
}

async function compare(people: readonly Person[], fresh: Place, { bodies }: World): Promise<string[]> {
  const [first = [], ...others] = await Promise.all(people.map(({ clone }) => clone.comments()));
  const faults = others.flatMap((own, index) =>
    isDeepStrictEqual(own, first) ? [] : [`${NAMES[index + 1]} lists other threads`],
  );
  // A shallow clone lacks the old versions that help to place a comment, so only its words are compared.
  for (const comments of [first, await fresh.comments()]) {
    const listed = new Map(comments.map(({ id, body }) => [id, body]));
    for (const [id, given] of bodies) {
      const expected = given.length > 1 ? given.slice(1) : given;
      if (!expected.includes(listed.get(id) ?? "")) faults.push(`${id} is lost, or lacks its edit`);
    }
    if (comments.length !== bodies.size) faults.push(`${comments.length} are listed of ${bodies.size}`);
  }
  const { findings } = await fresh.run(check, {});
  return [...faults, ...findings.filter(({ level }) => level === "error").map(({ message }) => message)];
}

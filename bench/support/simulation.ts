// Three people comment, edit and rename in three clones, and bring their work together in every way that git has.
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { add } from "../../lib/core/operations/add.ts";
import { check } from "../../lib/core/operations/check.ts";
import { compact } from "../../lib/core/operations/compact.ts";
import { edit } from "../../lib/core/operations/edit.ts";
import { init } from "../../lib/core/operations/init.ts";
import { merge } from "../../lib/core/operations/merge.ts";
import { recover } from "../../lib/core/operations/recover.ts";
import { reply } from "../../lib/core/operations/reply.ts";
import { reopen, resolve } from "../../lib/core/operations/status.ts";
import { sync } from "../../lib/core/operations/sync.ts";
import type { Layout } from "../../lib/store/setup-files.ts";
import type { Place } from "./place.ts";
import { edited, markdown, sentence } from "./prose.ts";
import { type Random, seededRandom } from "./random.ts";

export interface Outcome {
  /** How often each action was taken. */
  actions: Record<string, number>;
  acknowledged: number;
  /** Empty when every clone lists the same, and all that was acknowledged. */
  faults: string[];
}

interface Person {
  name: string;
  clone: Place;
  /** Only this person edits or renames it, so that any conflict is about comments. */
  document: string;
  topic: string | undefined;
}

interface World {
  random: Random;
  layout: Layout;
  remote: Place;
  /** For each acknowledged comment and reply, the bodies that it has been given. */
  bodies: Map<string, string[]>;
  topics: number;
}

/** Resolves to its name for the tally, or to nothing if it was not possible. */
type Action = (person: Person, world: World) => Promise<string | undefined>;

const NAMES = ["ada", "bo", "cy"];
const DOCUMENT_BYTES = 2000;

const comment: Action = async ({ clone }, { random, bodies }) => {
  const document = random.pick(clone.git("ls-files", "docs").split("\n"));
  const lines = readFileSync(clone.path(document), "utf8").split("\n");
  const line = random.pick(lines.flatMap((text, index) => (text === "" ? [] : [index + 1])));
  const { id, body } = await clone.run(add, { document, line, body: sentence(random) });
  bodies.set(id, [body]);
  return "comment";
};

const answer: Action = async ({ clone }, { random, bodies }) => {
  // By body, because the ids are not seeded.
  const threads = (await clone.comments())
    .filter(({ parentId }) => !parentId)
    .sort((a, b) => (a.body < b.body ? -1 : 1));
  if (threads.length === 0) return undefined;
  const [{ id, status }, body, roll] = [random.pick(threads), sentence(random), random.below(4)];
  if (roll === 0) {
    await clone.run(status === "open" ? resolve : reopen, { id });
    return "resolve or reopen";
  }
  const written = await (roll === 1 ? clone.run(edit, { id, body }) : clone.run(reply, { id, body }));
  bodies.set(written.id, [...(bodies.get(written.id) ?? []), body]);
  return roll === 1 ? "edit a comment" : "reply";
};

const editDocument: Action = async ({ clone, document }, { random }) => {
  clone.write(document, edited(random, readFileSync(clone.path(document), "utf8")));
  clone.commit();
  return "edit a document";
};

const renameDocument: Action = async (person, { random }) => {
  const { clone, document, name } = person;
  person.document = `docs/${name}-${random.below(1e9)}.md`;
  clone.git("mv", document, person.document);
  clone.commit();
  return "rename a document";
};

const startOrLand: Action = async (person, world) => {
  if (person.topic !== undefined) return land(person, world);
  await share(person, world);
  person.topic = `topic-${++world.topics}`;
  person.clone.git("switch", "--quiet", "--create", person.topic);
  await comment(person, world);
  await share(person, world);
  return "start a branch";
};

const land: Action = async (person, world) => {
  const { clone, topic } = person;
  if (topic === undefined) return undefined;
  const way = world.random.pick(["merge", "rebase", "squash", ...(world.layout === "parts" ? ["forge squash"] : [])]);
  await share(person, world);
  if (way === "forge squash") {
    const tree = world.remote.git("merge-tree", "--write-tree", "main", topic);
    world.remote.git("update-ref", "refs/heads/main", world.remote.git("commit-tree", tree, "-p", "main", "-m", topic));
  }
  clone.git("fetch", "--quiet");
  if (way === "rebase") clone.git("rebase", "--quiet", "origin/main");
  clone.git("switch", "--quiet", "main");
  clone.git("merge", "--quiet", "--ff-only", "origin/main");
  if (way !== "forge squash") clone.git("merge", "--quiet", way === "squash" ? "--squash" : "--no-edit", topic);
  clone.commit();
  person.topic = undefined;
  await share(person, world);
  return `land by ${way}`;
};

const share: Action = async ({ clone, topic }) => {
  await clone.run(sync, { all: true, setUpstream: topic !== undefined });
  return "sync";
};

const catchUp: Action = async ({ clone, topic }) => {
  clone.commit();
  clone.git("pull", "--quiet", "--no-edit", ...(topic ? ["--no-rebase", "origin", "main"] : []));
  return "git pull";
};

const listen: Action = async ({ clone }, { random, topics }) => {
  if (topics === 0) return undefined;
  clone.git("fetch", "--quiet");
  await clone.run(merge, { revision: `origin/topic-${1 + random.below(topics)}` });
  return "margin merge";
};

const wipe: Action = async ({ clone }) => {
  clone.git("reset", "--quiet", "--hard");
  clone.git("clean", "--quiet", "-fd");
  await clone.run(recover, {});
  return "wipe and recover";
};

const compactMain: Action = async (person, world) => {
  if (world.layout !== "parts" || person.topic !== undefined) return undefined;
  await share(person, world);
  await person.clone.run(compact, {});
  await share(person, world);
  return "compact";
};

const OFTEN = [comment, comment, answer, answer, share, startOrLand];
const ACTIONS = [...OFTEN, ...OFTEN, editDocument, renameDocument, catchUp, listen, wipe, compactMain];

/** Throws if git meets a conflict. */
export async function simulate(place: Place, layout: Layout, seed: number, steps: number): Promise<Outcome> {
  const random = seededRandom(seed);
  const world: World = { random, layout, remote: place.within("remote.git"), bodies: new Map(), topics: 0 };
  const people = await gather(place, world);
  const actions: Record<string, number> = {};
  for (let step = 0; step < steps; step++) {
    const name = await random.pick(ACTIONS)(random.pick(people), world);
    if (name !== undefined) actions[name] = (actions[name] ?? 0) + 1;
  }
  for (const person of people) await (person.topic === undefined ? share : land)(person, world);
  for (const person of people) await share(person, world);
  const fresh = place.within("fresh");
  fresh.git("clone", "--quiet", "--depth=1", `file://${world.remote.dir}`, ".");
  return { actions, acknowledged: world.bodies.size, faults: await compare(people, fresh, world) };
}

async function gather(place: Place, { random, layout, remote }: World): Promise<Person[]> {
  const first = place.within("first");
  first.git("init", "--quiet");
  for (const name of NAMES) first.write(`docs/${name}.md`, markdown(random, DOCUMENT_BYTES));
  await first.run(init, { layout });
  first.commit();
  remote.git("clone", "--quiet", "--bare", first.dir, ".");
  return NAMES.map((name) => {
    const clone = place.within(name);
    const settings = [`user.name=${name}`, `user.email=${name}@example.com`, `pull.rebase=${name === "bo"}`];
    clone.git("clone", "--quiet", ...settings.flatMap((setting) => ["--config", setting]), remote.dir, ".");
    return { name, clone, document: `docs/${name}.md`, topic: undefined };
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

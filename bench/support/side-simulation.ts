// Three people review each other's branches in the side layout. Branches are force-pushed and squashed, the remote
// refuses every push to main, and nobody ever runs `recover`.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { add } from "../../lib/core/operations/add.ts";
import { edit } from "../../lib/core/operations/edit.ts";
import { init } from "../../lib/core/operations/init.ts";
import { list } from "../../lib/core/operations/list.ts";
import type { Operation } from "../../lib/core/operations/operation.ts";
import { reply } from "../../lib/core/operations/reply.ts";
import { reopen, resolve } from "../../lib/core/operations/status.ts";
import { sync } from "../../lib/core/operations/sync.ts";
import type { Comment } from "../../lib/index.ts";
import { type Place, THRIFT } from "./place.ts";
import { markdown, sentence } from "./prose.ts";
import { type Random, seededRandom } from "./random.ts";
import { findMissing } from "./simulation/ending.ts";
import { codeState } from "./simulation/untouched.ts";
import { type Report, tally } from "./totals.ts";

interface Reviewer {
  clone: Place;
  /** Their own branch, which adds one document of its name. Without one they are on main. */
  topic?: string | undefined;
  isPublished?: boolean;
  /** Every comment and reply that they have had. */
  seen: Set<string>;
}

interface Team extends Report {
  random: Random;
  remote: Place;
  /** For each acknowledged comment and reply, the bodies that it has been given. */
  bodies: Map<string, string[]>;
  /** The documents that a squash has brought to main. */
  merged: string[];
  topics: number;
}

/** Resolves to its name for the tally, or to nothing if it was not possible. */
type Step = (person: Reviewer, team: Team) => Promise<string | undefined>;

const DOCUMENT_BYTES = 1500;
const EVERYTHING = { status: "all", parent: "all", allBranches: true } as const;

/** Runs an operation, which must leave the work tree, the index and every branch of code as they were. */
async function margin<Input, Result>(
  { clone }: Reviewer,
  { remote, faults }: Team,
  operation: Operation<Input, Result>,
  input: NoInfer<Input>,
): Promise<Result> {
  const before = codeState(clone, remote);
  const result = await clone.run(operation, input);
  if (codeState(clone, remote) !== before)
    faults.push(`${operation.name} changed a work tree, an index or a branch of code`);
  return result;
}

function commentOn(isRemote: boolean): Step {
  return async (person, team) => {
    const { clone } = person;
    const { random, bodies } = team;
    const fetched = clone.git("for-each-ref", "--format=%(refname:short)", "refs/remotes/origin/topic-*");
    if (isRemote && fetched === "") return undefined;
    const ref = isRemote ? random.pick(fetched.split("\n")) : undefined;
    const own = `${ref?.slice("origin/".length) ?? person.topic}.md`;
    const document = (ref ?? person.topic) && random.below(4) > 0 ? own : "guide.md";
    const lines = clone.git("show", `${ref ?? "HEAD"}:${document}`).split("\n");
    const line = random.pick(lines.flatMap((text, index) => (text === "" ? [] : [index + 1])));
    const { id, body } = await margin(person, team, add, { document, line, body: sentence(random), ref });
    bodies.set(id, [body]);
    const shown = await clone.run(list, { ref });
    if (!shown.some((one) => one.id === id)) team.faults.push(`${id} does not show where it was written`);
    return isRemote ? "comment without a checkout" : "comment";
  };
}

const answer: Step = async (person, team) => {
  const { random, bodies } = team;
  // By body, because the ids are not seeded.
  const threads = (await person.clone.run(list, { status: "all", allBranches: true })).sort((a, b) =>
    a.body < b.body ? -1 : 1,
  );
  if (threads.length === 0) return undefined;
  const [{ id, status }, body, roll] = [random.pick(threads), sentence(random), random.below(4)];
  if (roll === 0)
    return margin(person, team, status === "open" ? resolve : reopen, { id }).then(() => "resolve or reopen");
  const written = await (roll === 1
    ? margin(person, team, edit, { id, body })
    : margin(person, team, reply, { id, body }));
  bodies.set(written.id, [...(bodies.get(written.id) ?? []), body]);
  return roll === 1 ? "edit a comment" : "reply";
};

const publish: Step = async (person) => {
  if (person.topic === undefined) return undefined;
  person.clone.git("push", "--quiet", "--force", "--set-upstream", "origin", person.topic);
  const name = person.isPublished ? "force-push" : "publish a branch";
  person.isPublished = true;
  return name;
};

const startOrRewrite: Step = async (person, team) => {
  const { clone } = person;
  const { random } = team;
  if (person.topic === undefined) {
    Object.assign(person, { topic: `topic-${++team.topics}`, isPublished: false });
    clone.git("switch", "--quiet", "--create", `${person.topic}`);
    clone.write(`${person.topic}.md`, markdown(random, DOCUMENT_BYTES));
    clone.commit();
    return "start a branch";
  }
  const document = `${person.topic}.md`;
  clone.write(document, `${sentence(random)}\n\n${readFileSync(clone.path(document), "utf8")}`);
  clone.git("commit", "--quiet", "--all", "--amend", "--no-edit");
  clone.git("fetch", "--quiet", "--prune");
  clone.git("rebase", "--quiet", "origin/main");
  return publish(person, team);
};

/** As a forge does it, which alone may move main. */
const squash: Step = async (person, team) => {
  const [{ clone, topic }, { remote }] = [person, team];
  if (topic === undefined || !person.isPublished) return undefined;
  const tree = remote.git("merge-tree", "--write-tree", "main", topic);
  remote.git("update-ref", "refs/heads/main", remote.git("commit-tree", tree, "-p", "main", "-m", topic));
  remote.git("branch", "--quiet", "-D", topic);
  person.topic = undefined;
  team.merged.push(`${topic}.md`);
  clone.git("switch", "--quiet", "main");
  clone.git("branch", "--quiet", "-D", topic);
  await pull(person, team);
  return "squash merge";
};

const pull: Step = async ({ clone, topic }) => {
  clone.git(...(topic === undefined ? ["pull", "--ff-only"] : ["fetch"]), "--quiet", "--prune");
  return "git fetch or pull";
};

const share: Step = async (person, team) => {
  const { held } = await margin(person, team, sync, {});
  return held.length > 0 ? "sync that held threads back" : "sync";
};

const shareInDisorder: Step = async (person, team) => {
  const { clone, topic = "main" } = person;
  clone.git("-c", "sequence.editor=echo break >", "rebase", "--quiet", "--interactive", "HEAD");
  clone.write("guide.md", "Staged\n");
  clone.git("add", "guide.md");
  clone.write("guide.md", "Not staged\n");
  await share(person, team);
  clone.git("rebase", "--abort");
  clone.git("switch", "--quiet", topic);
  return "sync in a rebase, over a dirty tree";
};

const wipe: Step = async ({ clone }) => {
  clone.git("clean", "-ffdx");
  clone.git("reflog", "expire", "--expire=now", "--all");
  clone.git("gc", "--quiet", "--prune=now");
  rmSync(clone.path(".git/margin"), { recursive: true, force: true });
  return "clean, gc and delete margin/";
};

const STEPS: readonly Step[] = [
  ...[commentOn(false), commentOn(true), answer, startOrRewrite, share].flatMap((step) => [step, step, step]),
  ...[publish, squash, pull, shareInDisorder, wipe],
];

/** Stops at the first fault. */
export async function simulateSide(place: Place, seed: number, steps: number): Promise<Report> {
  const [random, remote] = [seededRandom(seed), place.within("remote.git")];
  const team: Team = { random, remote, bodies: new Map(), merged: [], topics: 0, counts: {}, faults: [] };
  const { bodies, counts, faults } = team;
  const people = await gather(place, team);
  for (let step = 1; step <= steps && faults.length === 0; ) {
    const person = random.pick(people);
    const name = await random.pick(STEPS)(person, team);
    if (name === undefined) continue;
    tally(team, name);
    tally(team, "steps");
    const listed = new Set((await person.clone.run(list, EVERYTHING)).map(({ id }) => id));
    for (const id of person.seen) if (!listed.has(id)) faults.push(`step ${step}, ${name}: ${id} is gone`);
    person.seen = listed;
    step++;
  }
  for (const step of [publish, share, pull, share]) for (const person of people) await step(person, team);
  const fresh = place.within("fresh");
  fresh.git("clone", "--quiet", `file://${remote.dir}`, ".");
  for (const clone of [...people.map((person) => person.clone), fresh])
    faults.push(...findMissing(await clone.run(list, EVERYTHING), bodies));
  const isMerged = ({ documentId }: Comment): boolean => team.merged.includes(documentId);
  const [all, onMain] = [
    await fresh.run(list, { status: "all", allBranches: true }),
    await fresh.run(list, { status: "all" }),
  ];
  if (onMain.filter(isMerged).length !== all.filter(isMerged).length)
    faults.push("main lacks a squashed branch's thread");
  if (onMain.some((one) => !isMerged(one) && one.documentId !== "guide.md"))
    faults.push("main shows an open branch's thread");
  return { counts: { ...counts, acknowledged: bodies.size }, faults };
}

/** The last clone is a partial one. */
async function gather(place: Place, { random, remote }: Team): Promise<Reviewer[]> {
  const first = place.within("first");
  first.git("init", "--quiet");
  first.write("guide.md", markdown(random, DOCUMENT_BYTES));
  first.commit();
  remote.git("clone", "--quiet", "--bare", ...THRIFT, "--config=uploadpack.allowFilter=true", first.dir, ".");
  remote.write("hooks/update", '#!/bin/sh\ntest "$1" != refs/heads/main\n');
  chmodSync(remote.path("hooks/update"), 0o755);
  first.git("remote", "add", "origin", remote.dir);
  await first.run(init, { layout: "side" });
  await first.run(sync, {});
  return ["ada", "bo", "cy"].map((name) => {
    const clone = place.within(name);
    const flags = [
      ...THRIFT,
      `--config=user.name=${name}`,
      `--config=user.email=${name}@example.com`,
      ...(name === "cy" ? ["--filter=blob:none"] : []),
    ];
    clone.git("clone", "--quiet", ...flags, `file://${remote.dir}`, ".");
    return { clone, seen: new Set() };
  });
}

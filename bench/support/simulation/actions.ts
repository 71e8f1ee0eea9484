// Commenting, editing and renaming, and every way that git has of bringing work together.

import { readFileSync } from "node:fs";
import { add } from "../../../lib/core/operations/add.ts";
import { compact } from "../../../lib/core/operations/compact.ts";
import { edit } from "../../../lib/core/operations/edit.ts";
import { merge } from "../../../lib/core/operations/merge.ts";
import { recover } from "../../../lib/core/operations/recover.ts";
import { reply } from "../../../lib/core/operations/reply.ts";
import { reopen, resolve } from "../../../lib/core/operations/status.ts";
import { compareText } from "../../../lib/model/collections.ts";
import { edited, sentence } from "../prose.ts";
import { type Action, goHome, readThreads, settle, share } from "./world.ts";

export const comment: Action = async ({ clone }, { random, bodies }) => {
  const document = random.pick(clone.git("ls-files", "docs").split("\n"));
  const lines = readFileSync(clone.path(document), "utf8").split("\n");
  const line = random.pick(lines.flatMap((text, index) => (text === "" ? [] : [index + 1])));
  const { id, body } = await clone.run(add, { document, line, body: sentence(random) });
  bodies.set(id, [body]);
  return "comment";
};

const answer: Action = async ({ clone }, { random, bodies }) => {
  // By body, because the ids are not seeded.
  const threads = (await readThreads(clone)).sort((a, b) => compareText(a.root?.body ?? "", b.root?.body ?? ""));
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
  // A branch stays open for a while, so that it is reviewed and rewritten.
  if (person.topic !== undefined) return world.random.below(3) === 0 ? land(person, world) : writeCode(person, world);
  await share(person, world);
  person.topic = { name: `topic-${world.topics.length + 1}`, code: new Set(), published: new Set(), isLanded: false };
  world.topics.push(person.topic);
  person.clone.git("switch", "--quiet", "--create", person.topic.name);
  await writeCode(person, world);
  await comment(person, world);
  await share(person, world);
  return "start a branch";
};

export const land: Action = async (person, world) => {
  if (person.topic === undefined) return undefined;
  const [{ clone }, topic] = [person, person.topic.name];
  await share(person, world);
  for (const guest of world.people) if (guest.visiting === person.topic) await goHome(guest, world);
  const way = world.random.pick(["merge", "rebase", "squash", ...(world.layout === "parts" ? ["forge squash"] : [])]);
  await settle(person, world);
  person.topic.isLanded = true;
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

const catchUp: Action = async ({ clone, topic }) => {
  clone.commit();
  clone.git("pull", "--quiet", "--no-edit", ...(topic ? ["--no-rebase", "origin", "main"] : []));
  return "git pull";
};

const listen: Action = async ({ clone }, { random, topics }) => {
  if (topics.length === 0) return undefined;
  clone.git("fetch", "--quiet");
  await clone.run(merge, { revision: `origin/${random.pick(topics).name}` });
  clone.commit();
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

const writeCode: Action = async ({ clone, topic }, { random }) => {
  if (!topic) return undefined;
  const piece = `${topic.name}.${random.below(1e9)}`;
  clone.write(`code/${piece}`, `${piece}\n`);
  clone.git("add", "code");
  clone.git("commit", "--quiet", "--message", piece, "code");
  topic.code.add(piece);
  return "write code";
};

export const SPARSE_FOLDERS = ["docs", "code"];

/** Takes `.comments/` out of a sparse checkout again. */
const narrow: Action = async ({ clone, isSparse }) => {
  if (!isSparse) return undefined;
  clone.commit();
  clone.git("sparse-checkout", "set", ...SPARSE_FOLDERS);
  return "narrow a sparse checkout";
};

/** A guest on someone's branch only comments. */
function atHome(action: Action): Action {
  return async (person, world) => (person.visiting ? answer : action)(person, world);
}

const OFTEN = [comment, comment, answer, answer, share, share, atHome(startOrLand)];
const SELDOM = [...[editDocument, renameDocument, catchUp, listen, compactMain].map(atHome), wipe, narrow, narrow];
export const DAILY_ACTIONS: readonly Action[] = [...OFTEN, ...OFTEN, ...SELDOM];

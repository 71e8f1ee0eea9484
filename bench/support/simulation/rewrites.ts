// Reviewing someone else's branch while its author amends, rebases and force-pushes it.
import { recover } from "../../../lib/core/operations/recover.ts";
import { sync } from "../../../lib/core/operations/sync.ts";
import { tally } from "../totals.ts";
import { comment } from "./actions.ts";
import { type Action, goHome, type Person, share, type Topic, tryGit, type World } from "./world.ts";

const visit: Action = async (person, world) => {
  const { clone } = person;
  if (person.visiting) {
    await goHome(person, world);
    return "end a visit";
  }
  const open = world.topics.filter(({ isLanded }) => !isLanded);
  if (person.topic || open.length === 0) return undefined;
  await share(person, world);
  person.visiting = world.random.pick(open);
  clone.git("fetch", "--quiet");
  clone.git("switch", "--quiet", person.visiting.name);
  await comment(person, world);
  await share(person, world);
  return "visit a branch";
};

/** Each gives whether it changed anything. The work tree is clean. */
const REWRITES: Record<string, (person: Person, topic: Topic, world: World) => boolean> = {
  amend({ clone }, _, { random }) {
    if (clone.git("rev-list", "origin/main..HEAD") === "") return false;
    clone.write(`code/amended.${random.below(1e9)}`, "amended\n");
    clone.git("add", "code");
    return tryGit(clone, ["commit", "--quiet", "--amend", "--reset-author", "--no-edit"]);
  },
  rebase({ clone }) {
    clone.git("fetch", "--quiet");
    return tryGit(clone, ["rebase", "--quiet", "origin/main"], ["rebase", "--abort"]);
  },
  "drop a commit"({ clone }, { code }, { random }) {
    if (code.size < 2) return false;
    const piece = random.pick([...code]);
    const editor = `sequence.editor=sed -i.old "/ ${piece}$/s/^pick/drop/"`;
    const isDone = tryGit(clone, ["-c", editor, "rebase", "--quiet", "-i", "origin/main"], ["rebase", "--abort"]);
    return isDone && code.delete(piece);
  },
};

const rewrite: Action = async (person, world) => {
  const { clone, topic } = person;
  if (!topic) return undefined;
  clone.commit();
  const [name, change] = world.random.pick(Object.entries(REWRITES));
  if (!change(person, topic, world)) return undefined;
  // The third way is to leave it for a later sync.
  const way = world.random.below(3);
  if (way === 0) await share(person, world);
  if (way === 1) {
    if (world.random.below(2) === 0) clone.git("fetch", "--quiet");
    clone.git("push", "--quiet", "--force", "origin", topic.name);
    topic.published = new Set(topic.code);
    tally(world, "git push --force");
  }
  return name;
};

/** With a rewritten upstream, a merge joins the old history and the new. */
const pullAsGuest: Action = async ({ clone, visiting }) => {
  if (!visiting) return undefined;
  clone.commit();
  const isDone = tryGit(clone, ["pull", "--quiet", "--no-edit"], ["merge", "--abort"], ["rebase", "--abort"]);
  return isDone ? "git pull as a guest" : undefined;
};

/** Takes an uncommitted comment along to main, and syncs there. */
const wander: Action = async (person, world) => {
  const { clone, topic, visiting } = person;
  const branch = (topic ?? visiting)?.name;
  if (branch === undefined) return undefined;
  await comment(person, world);
  const id = [...world.bodies.keys()].at(-1) ?? "";
  if (!tryGit(clone, ["switch", "--quiet", "main"])) return "comment";
  await clone.run(sync, { all: true });
  if (tryGit(world.remote, ["grep", "--quiet", id, "main"])) world.faults.push(`${id} of ${branch} was pushed to main`);
  if (!(await clone.comments()).some((one) => one.id === id)) world.faults.push(`${id} went missing on main`);
  if (!tryGit(clone, ["switch", "--quiet", branch])) {
    clone.git("clean", "--quiet", "-fd");
    clone.git("switch", "--quiet", "--force", branch);
    await clone.run(recover, {});
  }
  return "switch with uncommitted comments";
};

const rescue: Action = async ({ clone }) => ((await clone.run(recover, {})).events.length > 0 ? "recover" : undefined);

export const REWRITING_ACTIONS: readonly Action[] = [
  visit,
  visit,
  visit,
  rewrite,
  rewrite,
  rewrite,
  rewrite,
  pullAsGuest,
  wander,
  rescue,
];

import { recover } from "../../../lib/core/operations/recover.ts";
import { sync } from "../../../lib/core/operations/sync.ts";
import { View } from "../../../lib/core/read/view.ts";
import { openWorkspace } from "../../../lib/core/workspace.ts";
import { MarginError } from "../../../lib/model/errors.ts";
import type { Thread } from "../../../lib/model/thread.ts";
import { readTextIfPresent } from "../../../lib/store/files.ts";
import type { Layout } from "../../../lib/store/setup-files.ts";
import type { Place } from "../place.ts";
import type { Random } from "../random.ts";
import { type Report, tally } from "../totals.ts";

/** A branch under review. Only its author changes its code: each piece is a file in `code/`, named after the branch. */
export interface Topic {
  name: string;
  /** The pieces that its author has put there, and those of them that the remote should have. */
  code: Set<string>;
  published: Set<string>;
  isLanded: boolean;
}

export interface Person {
  name: string;
  clone: Place;
  /** Only this person edits or renames it, so that any conflict is about comments. */
  document: string;
  /** The branch that is checked out: one of their own, someone else's, or else main. */
  topic?: Topic;
  visiting?: Topic;
  /** Whether their checkout is sparse. */
  isSparse: boolean;
  /** For each branch, the comments that they have seen listed on it. */
  seen: Map<string, Set<string>>;
}

/** Its counts say how often each action was taken, and each notable thing happened. */
export interface World extends Report {
  random: Random;
  layout: Layout;
  remote: Place;
  people: Person[];
  topics: Topic[];
  /** For each acknowledged comment and reply, the bodies that it has been given. */
  bodies: Map<string, string[]>;
}

/** Resolves to its name for the tally, or to nothing if it was not possible. */
export type Action = (person: Person, world: World) => Promise<string | undefined>;

export function branchOf({ topic, visiting }: Person): string {
  return (topic ?? visiting)?.name ?? "main";
}

/** What `list` reads, without the cost of placing it. */
export async function readThreads({ dir, env }: Place): Promise<Thread[]> {
  return new View(await openWorkspace(dir, { env })).threads();
}

const piecesByCommit = new Map<string, string[]>();

/** The pieces of code on a branch. Most steps move none, and starting git is most of what a step costs. */
export function codeIn(place: Place, branch: string): string[] {
  const ref = `refs/heads/${branch}`;
  const loose = readTextIfPresent(place.path(`.git/${ref}`)) ?? readTextIfPresent(place.path(ref));
  const commit = loose?.trim() ?? place.git("rev-parse", ref);
  const pieces =
    piecesByCommit.get(commit) ?? place.git("ls-tree", "--name-only", commit, "code/").match(/(?<=^code\/).+/gm) ?? [];
  piecesByCommit.set(commit, pieces);
  return pieces;
}

export function expectCode(
  { faults }: World,
  where: string,
  found: readonly string[],
  topic: Topic,
  expected: Set<string>,
): void {
  const own = found.filter((piece) => piece.startsWith(`${topic.name}.`));
  if (own.length === expected.size && own.every((piece) => expected.has(piece))) return;
  faults.push(`${where} has the code [${own}] of ${topic.name}, where its author put [${[...expected]}]`);
}

/** Whether git did it. If not, `undo` is run. */
export function tryGit(clone: Place, args: string[], ...undo: string[][]): boolean {
  try {
    clone.git(...args);
    return true;
  } catch {
    undo.some((one) => tryGit(clone, one));
    return false;
  }
}

/** Syncs everything, and does what the hint says if that stops. */
export const share: Action = async (person, world) => {
  const { clone, topic, visiting } = person;
  const input = { all: true, setUpstream: topic !== undefined, forceWithLease: false };
  for (let hints = 0; ; hints++) {
    try {
      const { rewritten } = await clone.run(sync, input);
      if (rewritten) tally(world, rewritten === "local" ? "sync replaced a branch" : "sync followed a rewrite");
      break;
    } catch (error) {
      const hint = error instanceof MarginError && hints < 2 ? (error.hint ?? "") : "";
      if (hint.includes("margin recover")) await clone.run(recover, {});
      else if (topic && hint.includes("margin sync --force-with-lease")) input.forceWithLease = true;
      else throw error;
    }
  }
  if (topic) topic.published = new Set(topic.code);
  if (visiting) expectCode(world, `${person.name}'s copy`, codeIn(clone, visiting.name), visiting, visiting.published);
  return "sync";
};

/** Leaves nothing behind on a branch: not what is unsent, and not what a force-push dropped. */
export async function settle(person: Person, world: World): Promise<void> {
  await share(person, world);
  if ((await person.clone.run(recover, {})).events.length > 0) await share(person, world);
}

/** Ends a visit to someone else's branch. */
export async function goHome(person: Person, world: World): Promise<void> {
  if (!person.visiting) return;
  await settle(person, world);
  person.clone.git("switch", "--quiet", "main");
  person.visiting = undefined;
}

import { listBranchRefs } from "../../git/branches.ts";
import { exceptFolder } from "../../git/git.ts";
import { readHead } from "../../git/head.ts";
import { type CommitLine, listSubjects } from "../../git/subjects.ts";
import { compareTimes, groupBy } from "../../model/collections.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import { comparableName } from "../../text/normalize.ts";
import type { View } from "../read/view.ts";
import type { Workspace } from "../workspace.ts";
import { KnownBranches } from "./inbox-branches.ts";
import { knownPeople, People } from "./people.ts";
import type { Subject } from "./subject.ts";

export type { CommitLine };

/** A branch with code that the default branch lacks. */
export interface OpenBranch {
  name: string;
  /** What to give as `ref` to read it. */
  ref: string;
  /** The work tree has this branch, and is not behind its fetched copy. */
  isCheckedOut: boolean;
  authors: string[];
  /** Its newest commit. */
  tip: CommitLine;
}

/** Local and fetched, the most recently changed first. */
export async function listOpenBranches(workspace: Workspace): Promise<OpenBranch[]> {
  const { git } = workspace;
  const [refs, head] = await Promise.all([listBranchRefs(git), readHead(workspace)]);
  const known = await KnownBranches.of(git, refs);
  const names = new Set(refs.flatMap(({ name }) => known.nameOf(name) ?? []));
  const open = (await known.describe(git, [...names])).filter(({ authors }) => authors.length > 0);
  const tips = await listSubjects(git, [...new Set(open.map(({ tip }) => tip))], ["--no-walk"]);
  return open
    .flatMap(({ name, revision, tip: id, authors }) => {
      const tip = tips.find((commit) => commit.id === id);
      const isCheckedOut = name === known.nameOf(head.branch) && id === head.commit;
      return tip
        ? { name, ref: revision, isCheckedOut, tip, authors: [...new Set(authors.map(({ name }) => name))] }
        : [];
    })
    .sort((a, b) => compareTimes(b.tip.at, a.tip.at));
}

/** Oldest first, without merges and without those that hold only comments. */
export function listCommitsOf({ view, base, tip }: Subject): Promise<CommitLine[]> {
  const flags = ["--reverse", "--no-merges", "--full-history", "--", exceptFolder(COMMENTS_DIR)];
  return listSubjects(view.workspace.git, [tip, `^${base.commit}`], flags);
}

export interface Mentionable {
  name: string;
  /** What follows `@`: the shortest that is nobody else's. */
  handle: string;
}

export async function listMentionable(view: View): Promise<Mentionable[]> {
  const people = People.here(view.workspace);
  const everyone = [
    ...new Map((await knownPeople(view)).map((one) => [people.keyOf(one), people.proper(one)])).values(),
  ];
  const owners = groupBy(
    everyone.flatMap((person) => [...people.handlesOf(person)]),
    String,
  );
  return everyone.map(({ id, name }) => {
    const short = [name.replace(/\s.*/, ""), id.replace(/@.*/, ""), name.replace(/\s+/g, ".")].map(comparableName);
    return {
      name,
      handle:
        short.find((handle) => /^[\p{L}\p{N}\p{M}_.+-]+$/u.test(handle) && owners.get(handle)?.length === 1) ?? id,
    };
  });
}

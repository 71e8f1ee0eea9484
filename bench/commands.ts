// Whole commands against `node -e 0`, at the usual size and at ten times that.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { edited } from "./support/prose.ts";
import { seededRandom } from "./support/random.ts";
import {
  commentedRepository,
  documentPath,
  git,
  MARGIN,
  margin,
  passagesOf,
  type Size,
  scratchFolder,
  USUAL,
} from "./support/repository.ts";
import { median, peakMegabytes, timeBareNode, timeNode } from "./support/timing.ts";

interface Subject {
  root: string;
  size: Size;
  threadIds: string[];
}

interface Run {
  args: string[];
  cwd: string;
}

interface Case {
  name: string;
  target?: number;
  /** At ten times the size. */
  growthTarget?: number;
  rounds?: number;
  /** Untimed. */
  prepare(subject: Subject, round: number): Run;
}

const DRIVER = join(MARGIN, "../../dist/merge-driver.cjs");

function command(cwd: string, ...args: string[]): Run {
  return { cwd, args: [MARGIN, ...args] };
}

function addQuote({ root }: Subject, document: string): Run {
  const { quote = "", line = 1 } = passagesOf(readFileSync(join(root, document), "utf8"))[20] ?? {};
  return command(root, "add", document, "--quote", quote, "--line", String(line), "-m", "Why?");
}

function mergeOfLogs({ root }: Subject): Run {
  const events = Array.from({ length: 21 }, (_, index) =>
    readFileSync(join(root, `.comments/logs/${documentPath(index)}.jsonl`), "utf8"),
  )
    .join("")
    .split(/(?<=\n)/);
  const cwd = scratchFolder();
  const base = events.slice(0, 990);
  const sides = { base, ours: [...base, ...events.slice(990, 1000)], theirs: [...base, ...events.slice(1000, 1010)] };
  for (const [name, lines] of Object.entries(sides)) writeFileSync(join(cwd, name), lines.join(""));
  return { cwd, args: [DRIVER, "base", "ours", "theirs"] };
}

function freshClone({ root }: Subject): string {
  const clone = join(root, "../clone");
  rmSync(clone, { recursive: true, force: true });
  git(root, "clone", "--quiet", root, clone);
  return clone;
}

function editedClone(subject: Subject, round: number): string {
  const [clone, random] = [freshClone(subject), seededRandom(round)];
  for (let index = 0; index < subject.size.documents; index++) {
    const path = join(clone, documentPath(index));
    writeFileSync(path, edited(random, readFileSync(path, "utf8")));
  }
  return clone;
}

function afterFirstList(cwd: string): string {
  margin(cwd, ["list", "--json"]);
  margin(cwd, ["list", documentPath(0), "--json"]);
  return cwd;
}

const CASES: Case[] = [
  {
    name: "add --line",
    target: 2.5,
    growthTarget: 1.2,
    prepare: ({ root }) => command(root, "add", documentPath(1), "--line", "3", "-m", "Why?"),
  },
  { name: "add --quote", target: 3.5, growthTarget: 1.2, prepare: (subject) => addQuote(subject, documentPath(2)) },
  {
    name: "add --quote, text not parsed before",
    target: 3.5,
    prepare(subject): Run {
      rmSync(join(subject.root, ".git/margin/cache/rendered"), { recursive: true, force: true });
      return addQuote(subject, documentPath(2));
    },
  },
  {
    name: "list --document D --json",
    target: 2.2,
    growthTarget: 1.2,
    prepare: ({ root }) => command(root, "list", "--document", documentPath(3), "--json"),
  },
  {
    name: "reply",
    growthTarget: 1.5,
    prepare: ({ root, threadIds }, round) => command(root, "reply", threadIds[round]?.slice(0, 8) ?? "", "-m", "Yes."),
  },
  {
    name: "resolve",
    growthTarget: 1.5,
    prepare: ({ root, threadIds }, round) => command(root, "resolve", threadIds[round]?.slice(0, 8) ?? ""),
  },
  {
    name: "list --json",
    target: 6,
    growthTarget: 11,
    rounds: 9,
    prepare: ({ root }) => command(root, "list", "--json"),
  },
  {
    name: "list --json, fresh clone",
    target: 9,
    growthTarget: 11,
    rounds: 9,
    prepare: (subject) => command(freshClone(subject), "list", "--json"),
  },
  {
    name: "list --json, all just edited",
    target: 80,
    growthTarget: 11,
    rounds: 3,
    prepare: (subject, round) => command(editedClone(subject, round), "list", "--json"),
  },
  {
    name: "list --json, all edited, again",
    rounds: 3,
    prepare: (subject, round) => command(afterFirstList(editedClone(subject, round)), "list", "--json"),
  },
  { name: "merge driver, 1,000 events", target: 1.5, prepare: mergeOfLogs },
];

function subjectOf(size: Size): Subject {
  const root = commentedRepository(size);
  const comments: { id: string }[] = JSON.parse(margin(root, ["list", documentPath(4), "--json"]));
  return { root, size, threadIds: comments.map(({ id }) => id) };
}

function measure(
  { prepare, rounds = 21, ...one }: Case,
  usual: Subject,
  large: Subject | undefined,
): Record<string, number | string> {
  const time = (subject: Subject, round: number): { ms: number; ratio: number } => {
    const { args, cwd } = prepare(subject, round);
    const [before, ms, after] = [timeBareNode(), timeNode(args, cwd), timeBareNode()];
    return { ms, ratio: (2 * ms) / (before + after) };
  };
  const memory = (subject: Subject): number => {
    const { args, cwd } = prepare(subject, rounds);
    return peakMegabytes(args, cwd);
  };
  const grown = one.growthTarget === undefined ? undefined : large;
  // The runs for memory come first, and so also warm the caches that a user's earlier commands would have.
  const megabytes = { MB: memory(usual), ...(grown && { "MB at 10x": memory(grown) }) };
  const samples = Array.from({ length: rounds }, (_, round) => ({
    usual: time(usual, round),
    large: grown && time(grown, round),
  }));
  const [ms, ratio] = [median(samples.map(({ usual }) => usual.ms)), median(samples.map(({ usual }) => usual.ratio))];
  const growth = median(samples.map(({ usual, large }) => (large?.ms ?? 0) / usual.ms));
  return {
    ms: Math.round(ms),
    "x node": Number(ratio.toFixed(2)),
    target: one.target ?? "",
    ...(grown && { "10x size": Number(growth.toFixed(2)), "10x target": one.growthTarget ?? "" }),
    ...megabytes,
  };
}

const { values } = parseArgs({ options: { only: { type: "string", default: "" }, "usual-only": { type: "boolean" } } });
const usual = subjectOf(USUAL);
const large = values["usual-only"]
  ? undefined
  : subjectOf({ ...USUAL, documents: USUAL.documents * 10, comments: USUAL.comments * 10 });
const chosen = CASES.filter(({ name }) => new RegExp(values.only).test(name));
console.table(Object.fromEntries(chosen.map((one) => [one.name, measure(one, usual, large)])));
console.log(`node -e 0: ${Math.round(median(Array.from({ length: 21 }, timeBareNode)))} ms, Node ${process.version}`);

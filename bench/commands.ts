// Whole commands against `node -e 0`: at the usual size, at ten times that, and in an aged repository.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type Aged, agedRepository } from "./support/aged.ts";
import { edited, touched } from "./support/prose.ts";
import { seededRandom } from "./support/random.ts";
import { passagesOf } from "./support/real-markdown.ts";
import {
  commentedRepository,
  commitAll,
  documentPath,
  git,
  MARGIN,
  margin,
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
  const passages = passagesOf(readFileSync(join(root, document), "utf8"));
  const { quote = "", line = 1 } = passages[Math.floor(passages.length / 2)] ?? {};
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

function freshClone({ root }: { root: string }): string {
  const clone = join(root, "../clone");
  rmSync(clone, { recursive: true, force: true });
  git(root, "clone", "--quiet", root, clone);
  return clone;
}

function edit(root: string, document: string, change: (text: string) => string): void {
  const path = join(root, document);
  writeFileSync(path, change(readFileSync(path, "utf8")));
}

function editedClone(subject: Subject, round: number): string {
  const [clone, random] = [freshClone(subject), seededRandom(round)];
  for (let index = 0; index < subject.size.documents; index++)
    edit(clone, documentPath(index), (text) => edited(random, text));
  return clone;
}

/** People read what was just written, so no listing is timed on logs that it has seen before. */
function afterWrite(cwd: string, document: string): string {
  margin(cwd, ["add", document, "--line", "1", "-m", "Why?"]);
  return cwd;
}

function afterFirstList(cwd: string): string {
  margin(cwd, ["list", "--json"]);
  return cwd;
}

/** A branch that edits ten documents and comments on each. */
const underReview = once((subject: Subject): string => {
  const [clone, random] = [join(scratchFolder(), "clone"), seededRandom(1)];
  git(subject.root, "clone", "--quiet", subject.root, clone);
  git(clone, "switch", "--quiet", "--create", "topic");
  for (let index = 0; index < 10; index++) {
    edit(clone, documentPath(index), (text) => edited(random, text));
    afterWrite(clone, documentPath(index));
  }
  commitAll(clone);
  return clone;
});

const aged = once<void, Aged>(agedRepository);

function once<Input, Result>(make: (input: Input) => Result): (input: Input) => Result {
  let made: Result | undefined;
  return (input) => (made ??= make(input));
}

function agedDocument(round: number): string {
  return aged().edited[round * 7] ?? "";
}

function afterCommit(round: number): string {
  const { root } = aged();
  margin(root, ["list", agedDocument(round), "--json"]);
  edit(root, agedDocument(round + 1), (text) => touched(seededRandom(round), `${text}\nMore.\n`));
  commitAll(root);
  return root;
}

const uncommented = once<void, string>((): string => {
  const root = scratchFolder();
  git(root, "init", "--quiet");
  writeFileSync(join(root, "README.md"), "Nothing to discuss.\n");
  commitAll(root);
  return root;
});

const CASES: Case[] = [
  // The first three have no target. They show what the others cost before they do their own work.
  {
    name: "Node with node:crypto",
    prepare: ({ root }) => ({ cwd: root, args: ["-e", "require('node:crypto').createHash('sha1')"] }),
  },
  { name: "list, no comments", prepare: () => command(uncommented(), "list", "README.md", "--json") },
  { name: "add, whole document", prepare: ({ root }) => command(root, "add", documentPath(5), "-m", "Why?") },
  {
    name: "add --line",
    target: 2,
    growthTarget: 1.2,
    prepare({ root }): Run {
      const line = passagesOf(readFileSync(join(root, documentPath(1)), "utf8"))[2]?.line;
      return command(root, "add", documentPath(1), "--line", String(line), "-m", "Why?");
    },
  },
  { name: "add --quote", target: 2.2, growthTarget: 1.2, prepare: (subject) => addQuote(subject, documentPath(2)) },
  {
    name: "add --quote, text not parsed before",
    target: 3.5,
    prepare(subject, round): Run {
      rmSync(join(subject.root, ".git/margin/cache/rendered"), { recursive: true, force: true });
      return addQuote(subject, documentPath(round * 9));
    },
  },
  {
    name: "list --document D --json",
    target: 1.8,
    growthTarget: 1.2,
    prepare: ({ root }) => command(afterWrite(root, documentPath(3)), "list", "--document", documentPath(3), "--json"),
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
    target: 5,
    growthTarget: 11,
    rounds: 9,
    prepare: ({ root }, round) => command(afterWrite(root, documentPath(10 + round)), "list", "--json"),
  },
  {
    name: "check",
    target: 6,
    rounds: 9,
    prepare: ({ root }, round) => command(afterWrite(root, documentPath(10 + round)), "check"),
  },
  {
    name: "review",
    target: 4,
    rounds: 9,
    prepare: (subject, round) => command(afterWrite(underReview(subject), documentPath(round)), "review"),
  },
  {
    name: "search",
    target: 6,
    rounds: 9,
    prepare: ({ root }, round) => command(afterWrite(root, documentPath(10 + round)), "search", "default", "value"),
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
    name: "list --json, all edited, later",
    rounds: 3,
    prepare: (subject, round) =>
      command(afterWrite(afterFirstList(editedClone(subject, round)), documentPath(0)), "list", "--json"),
  },
  {
    name: "aged: one document, first run",
    target: 6,
    rounds: 9,
    prepare: (_, round) => command(freshClone(aged()), "list", agedDocument(round), "--json"),
  },
  {
    name: "aged: one document, after a commit",
    target: 2.5,
    rounds: 9,
    prepare: (_, round) => command(afterCommit(round), "list", agedDocument(round), "--json"),
  },
  { name: "aged: all, first run", target: 35, rounds: 3, prepare: () => command(freshClone(aged()), "list", "--json") },
  {
    name: "aged: all, later",
    target: 5,
    rounds: 9,
    prepare: (_, round) => command(afterWrite(aged().root, agedDocument(round)), "list", "--json"),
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

import { foldThreads } from "../../lib/model/fold.ts";
import { mergeLines } from "../../lib/model/merge-lines.ts";
import { contentLines, joinLines } from "../../lib/store/log-lines.ts";
import { parseLog } from "../../lib/store/parse-log.ts";
import { type Random, seededRandom } from "../support/random.ts";
import { type Report, tally } from "../support/totals.ts";

const SCRAPS = [
  "\n",
  "\r\n",
  "\r",
  "\0",
  "\xef\xbb\xbf",
  "\xff",
  "\xc3",
  '"',
  "\\",
  "{",
  "[".repeat(5000),
  "\n<<<<<<< a\n",
];
const VALUES = [null, 2, -1, 1e308, "", "../x", "__proto__", "reply", "delete", "reanchor", [], [[]], {}, { type: 1 }];

/** Damages logs at random. Reading must not throw, and neither a merge nor a rewrite may drop a line. */
export function fuzzLogs(rounds: number, seed: number): Report {
  const random = seededRandom(seed);
  const report: Report = { counts: {}, faults: [] };
  const keysOf = (log: Uint8Array): Set<string> => new Set(contentLines(Buffer.from(log)).map(({ key }) => key));
  for (let round = 0; round < rounds; round++) {
    const base = events(random, "b");
    const sides = ["o", "t"].map((side) => damage(random, base + events(random, side)));
    const [original = Buffer.alloc(0), ours = original, theirs = original] = [base, ...sides].map((log) =>
      Buffer.from(log, "latin1"),
    );
    const merged = Buffer.from(mergeLines(original, ours, theirs));
    const { events: read, skipped } = parseLog(merged);
    foldThreads("log", read);
    tally(report, "merges");
    tally(report, "damaged lines met", skipped.length);

    const [before, left, right, after] = [original, ours, theirs, merged].map(keysOf);
    const rewritten = keysOf(joinLines(contentLines(merged)));
    const due = [...(left ?? []), ...(right ?? [])].filter(
      (key) => !before?.has(key) || (left?.has(key) && right?.has(key)),
    );
    if (!due.every((key) => after?.has(key) && rewritten.has(key))) report.faults.push(`round ${round} lost a line`);
  }
  return report;
}

/** A thread, some of whose fields hold what they should not. */
function events(random: Random, prefix: string): string {
  const id = (index: number): string => `${prefix}${index}`.padEnd(12, "0");
  const lines = Array.from({ length: 1 + random.below(5) }, (_, index) => {
    const event: Record<string, unknown> = {
      v: 1,
      id: id(index),
      type: index === 0 ? "comment" : random.pick(["reply", "edit", "status", "delete", "reanchor"]),
      by: { id: "ada@example.com", name: "Ada" },
      body: "Text",
      at: "2026-05-01T09:00:00Z",
      document: "a.md",
      status: "resolved",
      thread: id(0),
      seen: [id(random.below(5))],
      anchor: {},
    };
    if (random.below(4) === 0) event[random.pick(Object.keys(event))] = random.pick(VALUES);
    return `${JSON.stringify(event)}\n`;
  });
  return lines.join("");
}

function damage(random: Random, log: string): string {
  let text = log;
  for (let count = random.below(5); count > 0; count--) {
    const at = random.below(text.length + 1);
    const inserted = random.pick([
      random.pick(SCRAPS),
      String.fromCharCode(random.below(256)),
      text.slice(random.below(at + 1), at),
      "",
    ]);
    text = text.slice(0, at) + inserted + text.slice(at + random.pick([0, 0, 1, 100, text.length]));
  }
  return text;
}

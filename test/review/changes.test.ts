import fc from "fast-check";
import { expect, test } from "vitest";
import { changesBetween } from "../../lib/core/live/changes.ts";
import { presentThread } from "../../lib/core/results/present.ts";
import { foldThreads } from "../../lib/model/fold.ts";
import { isVisible } from "../../lib/model/thread.ts";
import { comment, followUp, id } from "../support/events.ts";

const at = (line: number, text = "words", state = "exact") => ({
  state,
  start: { line, column: 1 },
  end: { line, column: 6 },
  text,
});
const ORPHANED = { state: "orphaned" };

const reading = (events, location = at(1), document = "a.md") =>
  new Map(foldThreads("log", events).map((thread) => [thread.id, { thread, document, location }]));
const typesBetween = (before, after) => changesBetween(before, after).map(({ type }) => type);

const ROOT = comment("t");
const EVENTS = [
  ROOT,
  followUp("reply", "r", ["t"]),
  followUp("reply", "s", ["r"]),
  followUp("edit", "e", ["s"], { body: "edited" }),
  followUp("edit", "f", ["s"], { target: id("r"), body: "edited reply" }),
  followUp("status", "c", ["e", "f"], { status: "resolved" }),
  followUp("status", "o", ["c"], { status: "open" }),
  followUp("link", "l", ["t"], { relation: "related", target: "https://example.com" }),
  followUp("reanchor", "m", ["t"], { document: "b.md", anchor: {} }),
  followUp("delete", "d", ["s"]),
  followUp("delete", "x", ["s"], { target: id("s") }),
];

test.each([
  ["nothing", at(1), at(1), []],
  ["a shift", at(1), at(2), ["shifted"]],
  ["a rewrap", at(1, "a b"), at(1, "a\nb"), ["shifted"]],
  ["an edit", at(1), at(1, "worms", "changed"), ["changed"]],
  ["an edit taken back", at(1, "worms", "changed"), at(1), ["changed"]],
  ["a shift of an edited passage", at(1, "worms", "changed"), at(2, "worms", "changed"), ["shifted"]],
  ["a lost passage", at(1), ORPHANED, ["orphaned"]],
  ["a document that is back", ORPHANED, null, ["found"]],
])("%s", (_name, before, after, types) => {
  expect(typesBetween(reading([ROOT], before), reading([ROOT], after))).toEqual(types);
});

test("a rename, a new passage, a link, and removed lines that go", () => {
  expect(typesBetween(reading([ROOT]), reading([ROOT], at(1), "b.md"))).toEqual(["moved"]);
  expect(typesBetween(reading([ROOT]), reading([ROOT, EVENTS[8]], at(5), "b.md"))).toEqual(["reanchored"]);
  expect(typesBetween(reading([ROOT]), reading([ROOT, EVENTS[7]]))).toEqual(["linked"]);
  const removed = [comment("t", { anchor: { side: "old" } })];
  expect(typesBetween(reading(removed), reading(removed, ORPHANED))).toEqual(["shifted"]);
});

test("whoever applies the changes to one reading has the other", () => {
  const readings = fc
    .tuple(fc.subarray(EVENTS), fc.constantFrom(at(1), at(2), at(2, "worms", "changed"), ORPHANED))
    .map(([events, location]) => reading(events, location));
  const essence = ({ body, parentId, status, location, links }) =>
    parentId ? { body } : { body, status, location, links };
  const listing = (threads) =>
    new Map(
      [...threads.values()]
        .filter(({ thread }) => isVisible(thread))
        .map(presentThread)
        .flatMap(({ comment, replies }) => [comment, ...replies])
        .map((one) => [one.id, essence(one)]),
    );
  fc.assert(
    fc.property(readings, readings, (before, after) => {
      const mirror = listing(before);
      for (const { type, comment } of changesBetween(before, after)) {
        if (type === "deleted") expect(comment.body).toBe("");
        if (type === "gone" || (type === "deleted" && !comment.replyCount)) mirror.delete(comment.id);
        else mirror.set(comment.id, essence(comment));
      }
      expect(mirror).toEqual(listing(after));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

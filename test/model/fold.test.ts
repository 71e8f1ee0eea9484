import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { foldMemories, foldThreads } from "../../lib/model/fold.ts";
import { readEvent } from "../../lib/model/read-event.ts";
import { isVisible } from "../../lib/model/thread.ts";
import { serializeEvent } from "../../lib/model/write-event.ts";
import { comment, followUp, id, minute } from "../support/events.ts";

const fold = (...events) => foldThreads("log", [comment("t"), ...events])[0];
const status = (name, seen, value, fields = {}) => followUp("status", name, seen, { status: value, ...fields });
const reply = (name, seen, fields = {}) => followUp("reply", name, seen, fields);
const edit = (name, seen, fields) => followUp("edit", name, seen, fields);

describe("status", () => {
  test.each([
    ["a resolve that saw the reply", "resolved", [reply("r", ["t"]), status("s", ["r"], "resolved")]],
    ["a resolve that did not", "open", [reply("r", ["t"]), status("s", ["t"], "resolved")]],
    ["a reply that saw the resolve", "resolved", [status("s", ["t"], "resolved"), reply("r", ["s"])]],
    ["a reply after such a race", "open", [reply("r", ["t"]), status("s", ["t"], "resolved"), reply("q", ["r", "s"])]],
    [
      "a second resolve after it",
      "resolved",
      [reply("r", ["t"]), status("s", ["t"], "resolved"), status("u", ["r", "s"], "resolved")],
    ],
    [
      "an unseen reply that was deleted",
      "dismissed",
      [reply("r", ["t"]), followUp("delete", "d", ["r"], { target: id("r") }), status("s", ["t"], "dismissed")],
    ],
    [
      "a resolve against an earlier reopen",
      "open",
      [status("o", ["t"], "open"), status("s", ["t"], "resolved", { at: minute(9) })],
    ],
    [
      "a reopen after a resolve from next year",
      "open",
      [status("s", ["t"], "resolved", { at: minute(600_000) }), status("o", ["s"], "open")],
    ],
    [
      "a resolve against a later dismiss",
      "dismissed",
      [status("s", ["t"], "resolved"), status("d", ["t"], "dismissed", { at: minute(2) })],
    ],
  ])("%s leaves the thread %s", (_name, expected, events) => {
    expect(fold(...events).status).toBe(expected);
  });

  test("an event from a newer margin still passes on what it saw", () => {
    const { event: newer } = readEvent({ ...followUp("react", "n", ["r"]), v: 2 });
    const thread = fold(reply("r", ["t"]), newer, status("s", ["n"], "resolved"));
    expect(thread).toMatchObject({ status: "resolved", newest: [id("s")] });
  });
});

describe("edits", () => {
  const rivals = [edit("a", ["t"], { body: "A", at: minute(5) }), edit("b", ["t"], { body: "B", at: minute(2) })];

  test("of two that did not see each other, the later shows and the other is listed", () => {
    expect(fold(...rivals).root).toMatchObject({ body: "A", concurrentEdits: [{ body: "B" }] });
  });

  test("only a new body settles them", () => {
    expect(fold(...rivals, edit("c", ["a", "b"], { tag: ["x"] })).root.concurrentEdits).toHaveLength(1);
    expect(fold(...rivals, edit("c", ["a", "b"], { body: "C" })).root).toMatchObject({
      body: "C",
      concurrentEdits: [],
    });
  });

  test("tags from both sides are kept", () => {
    expect(fold(edit("a", ["t"], { tag: ["x"] }), edit("b", ["t"], { tag: ["y"] })).root.tags).toEqual(["x", "y"]);
  });

  test("no edit brings deleted text back", () => {
    const thread = fold(followUp("delete", "d", ["t"]), edit("a", ["t"], { body: "A", at: minute(9) }));
    expect(thread.root).toMatchObject({ deleted: true, body: "" });
    expect(isVisible(thread)).toBe(false);
  });
});

test("a person's reanchor wins against a later automatic one", () => {
  const move = (name, fields) => followUp("reanchor", name, ["t"], { document: `${name}.md`, anchor: {}, ...fields });
  expect(fold(move("hand"), move("auto", { auto: true, at: minute(9) })).placement.document).toBe("hand.md");
});

test("an unlink takes back only the link that it saw", () => {
  const link = (type, name, seen) => followUp(type, name, seen, { relation: "blocks", target: id("x") });
  expect(fold(link("link", "a", ["t"]), link("unlink", "u", ["a"])).links).toEqual([]);
  expect(fold(link("link", "a", ["t"]), link("unlink", "u", ["a"]), link("link", "b", ["t"])).links).toHaveLength(1);
});

test("a removed memory stays removed", () => {
  const memory = (name) => ({ ...comment(name), type: "memory" });
  expect(foldMemories([followUp("delete", "d", ["t"]), memory("t"), memory("m")])).toEqual([memory("m")]);
});

test("a cycle in seen loses no reply", () => {
  const thread = fold(reply("a", ["c"]), reply("b", ["a"]), reply("c", ["b", "c"]));
  expect(thread.replies.map(({ body }) => body)).toEqual(["a", "b", "c"]);
});

test("a thread of 100,000 replies folds without overflowing the stack", () => {
  const replies = Array.from({ length: 100_000 }, (_, n) => reply(`r${n}x`, [n ? `r${n - 1}x` : "t"]));
  const [thread] = foldThreads("log", [...replies.toReversed(), status("s", ["r99999x"], "resolved"), comment("t")]);
  expect([thread.status, thread.replies.length, thread.replies[0].body]).toEqual(["resolved", 100_000, "r0x"]);
});

test("a line keeps who and what in front, and holds no control code", () => {
  expect(serializeEvent({ ...comment("t"), tags: ["x"], body: "\u001b\u009b\u2028" })).toBe(
    '{"v":1,"id":"t00000000000","type":"comment","by":{"id":"ada@example.com","name":"Ada"},"body":"\\u001b\\u009b\\u2028","at":"2026-01-01T00:00:00.000Z","document":"a.md","tags":["x"],"anchor":{}}',
  );
});

describe("properties", () => {
  const names = ["t", ..."abcdefghij"];
  const name = fc.constantFrom(...names);
  const payload = fc.oneof(
    fc.record({ type: fc.constant("reply"), body: fc.string() }),
    fc.record({
      type: fc.constant("edit"),
      target: name.map(id),
      body: fc.string(),
      tag: fc.subarray(["x", "y"]),
      untag: fc.subarray(["x", "y"]),
    }),
    fc.record({ type: fc.constant("delete"), target: name.map(id) }),
    fc.record({ type: fc.constant("status"), status: fc.constantFrom("open", "resolved", "dismissed") }),
    fc.record({ type: fc.constantFrom("link", "unlink"), relation: fc.constant("blocks"), target: name.map(id) }),
    fc.record({ type: fc.constant("reanchor"), document: name, anchor: fc.constant({}), auto: fc.boolean() }),
  );
  // Ids may clash and `seen` may name anything, so damaged logs are covered too.
  const anyEvent = fc
    .tuple(payload, name, fc.subarray(names), fc.nat(3))
    .map(([fields, own, seen, time]) => followUp(fields.type, own, seen, { ...fields, at: minute(time) }));

  test("any order or repetition of events folds to the same state", () => {
    const withShuffle = fc.array(anyEvent).chain((rest) => {
      const events = [comment("t"), ...rest];
      const doubled = [...events, ...structuredClone(events)];
      return fc.tuple(fc.constant(events), fc.shuffledSubarray(doubled, { minLength: doubled.length }));
    });
    const property = fc.property(withShuffle, ([events, shuffled]) => {
      expect(foldThreads("log", shuffled)).toEqual(foldThreads("log", events));
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test("where each writer saw the one before, clocks change no outcome", () => {
    const outcome = (steps, timeOf) => {
      const thread = fold(
        ...steps.map(([fields, time], n) =>
          followUp(fields.type, names[n + 1], [names[n]], { ...fields, at: minute(timeOf(time, n)) }),
        ),
      );
      const messages = [thread.root, ...thread.replies].map(({ body, tags, concurrentEdits }) => ({
        body,
        tags,
        concurrentEdits,
      }));
      return [thread.status, messages, thread.links, thread.placement.document];
    };
    const property = fc.property(
      fc.array(fc.tuple(payload, fc.integer({ min: -1e6, max: 1e6 })), { maxLength: 10 }),
      (steps) => {
        expect(outcome(steps, (time) => time)).toEqual(outcome(steps, (_time, n) => n + 1));
      },
    );
    fc.assert(property, { seed: 2, numRuns: 400 });
  });
});

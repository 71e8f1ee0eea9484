import { expect, test, vi } from "vitest";
import { Causality } from "../../lib/model/causality.ts";
import { foldNext, foldThread } from "../../lib/model/fold.ts";
import { ADA, createRepo } from "../support/sandbox.ts";

test("an event that saw the whole thread gives what a new fold gives, whatever raced before it", () => {
  let seed = 7;
  const pick = (items) => {
    seed = (seed * 48271) % 2147483647;
    return items[seed % items.length];
  };
  for (let round = 0; round < 300; round++) {
    const sign = (id) => ({ v: 1, id, by: ADA, at: `2024-01-0${pick([1, 2, 3])}T00:00:00.000Z` });
    const events = [{ ...sign("root"), type: "comment", body: "x", document: "a.md", anchor: {}, tags: ["a"] }];
    for (let step = 0; step < 14; step++) {
      const before = foldThread("log", "root", events);
      const target = pick(events.filter(({ type }) => type === "comment" || type === "reply")).id;
      const change = pick([
        { type: "reply", body: "r" },
        { type: "status", status: pick(["open", "resolved", "dismissed"]) },
        { type: "edit", target, body: pick([undefined, "p", "q"]), tag: [pick(["a", "b"])], untag: [pick(["a", "c"])] },
        { type: "delete", target },
      ]);
      const races = pick([true, false]);
      const event = { ...sign(`e${step}`), ...change, thread: "root", seen: races ? [pick(events).id] : before.newest };
      events.push(event);
      if (!races) expect(foldNext(before, event)).toEqual(foldThread("log", "root", events));
    }
  }
});

test("a batch and a clear do not order a thread's events anew for each one that they add", async () => {
  const library = await createRepo({ "a.md": "Text.\n" }).open();
  const { id } = await library.add({ document: "a.md", body: "Start" });
  const replies = await library.batch(Array.from({ length: 60 }, () => ({ op: "reply", id, body: "More" })));
  const walks = vi.spyOn(Causality.prototype, "newest");
  await library.batch(
    replies.flatMap(({ result: reply }) => [
      { op: "edit", id: reply.id, body: "Less" },
      { op: "resolve", id },
      { op: "reopen", id, body: "Again" },
      { op: "delete", id: reply.id },
    ]),
  );
  expect(walks.mock.calls.length).toBeLessThan(10);
  walks.mockClear();
  expect(await library.clear()).toMatchObject([{ replyCount: 60 }]);
  expect(walks.mock.calls.length).toBeLessThan(20);
  expect(await library.list({ status: "all" })).toEqual([]);
});

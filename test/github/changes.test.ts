import { describe, expect, test } from "vitest";
import { actions, scene } from "./scene.ts";

/** One thread that both sides have. */
async function shared(begunOn: string) {
  const setting = await scene();
  const { ada, pull, review } = setting;
  if (begunOn === "GitHub") review("v1");
  else await ada.add("v1");
  await (begunOn === "GitHub" ? ada.pull() : ada.push());
  const [[{ id }], [note]] = [await ada.margin.list(), pull.reviewComments];
  return {
    ...setting,
    id,
    note,
    textThere: () => note.body.split("\n").at(-1),
    editThere: (text: string) => pull.edit(note, { body: note.body.replace(/.*$/, text) }),
  };
}

test("a posted comment names its editor, for as long as that is someone else", async () => {
  const { ada, id, note } = await shared("margin");
  const bo = await ada.repo.open({ author: { id: "bo@example.com", name: "Bo" } });
  await bo.edit({ id, body: "v2" });
  await ada.push();
  expect(note.body).toMatch(/\*\*Ada\*\* wrote.*_Edited by Bo\._.*v2$/s);
  await ada.margin.edit({ id, body: "v3" });
  await ada.push();
  expect(note.body).not.toContain("Edited");
  await ada.expectSettled();
});

describe.each(["GitHub", "margin"])("a thread begun on %s", (begunOn) => {
  test("edits go both ways, back to earlier words too", async () => {
    const { ada, id, editThere, textThere } = await shared(begunOn);
    for (const text of ["v2", "v1"]) {
      editThere(text);
      expect(await ada.push()).toMatchObject({ changes: [], unsent: [] });
      expect(actions(await ada.pull())).toEqual(["edit"]);
      expect(await ada.summary()).toEqual([`open | ${text}`]);
    }
    for (const body of ["v3", "v1"]) {
      await ada.margin.edit({ id, body });
      expect(actions(await ada.pull())).toEqual([]);
      expect(actions(await ada.push())).toEqual(["edit"]);
      expect(textThere()).toBe(body);
    }
    await ada.expectSettled();
  });

  test("an edit on both sides keeps both until someone settles it", async () => {
    const { ada, id, note, editThere, textThere } = await shared(begunOn);
    editThere("Theirs");
    note.updated_at = "2020-01-01T00:00:00Z";
    await ada.margin.edit({ id, body: "Ours" });
    expect((await ada.push()).unsent[0].reason).toContain("github pull");
    await ada.pull();
    expect((await ada.margin.list())[0]).toMatchObject({ body: "Ours", concurrentEdits: [{ body: "Theirs" }] });
    expect((await ada.push()).unsent[0].reason).toContain("both sides");
    expect(textThere()).toBe("Theirs");
    await ada.margin.edit({ id, body: "Both" });
    await ada.push();
    expect(textThere()).toBe("Both");
    await ada.expectSettled();
  });

  test("neither side undoes the other's resolving or reopening", async () => {
    const { ada, id, note, pull } = await shared(begunOn);
    const steps = ["here", "there", "there", "here", "here", "there", "here", "here"];
    for (const [index, where] of steps.entries()) {
      const resolves = index % 2 === 0;
      if (where === "here") await ada.margin[resolves ? "resolve" : "reopen"]({ id });
      else if (resolves) pull.resolved.set(note.id, "cy");
      else pull.resolved.delete(note.id);
      // The direction that has nothing to carry goes first.
      const [idle, carry] = where === "here" ? [ada.pull, ada.push] : [ada.push, ada.pull];
      expect(actions(await idle())).toEqual([]);
      expect(actions(await carry())).toEqual([resolves ? "resolve" : "reopen"]);
      expect([pull.resolved.has(note.id), ...(await ada.summary())]).toEqual([
        resolves,
        `${resolves ? "resolved" : "open"} | v1`,
      ]);
    }
    await ada.expectSettled();
  });
});

test("a resolve does not hide a reply that it never saw, on either side", async () => {
  const { ada, id, note, pull } = await shared("GitHub");
  pull.reply("di", note.id, { body: "Wait" });
  await ada.margin.resolve({ id });
  expect((await ada.push()).unsent[0].reason).toContain("new replies");
  await ada.pull();
  expect(await ada.summary()).toEqual(["open | v1 | Wait"]);

  pull.resolved.set(note.id, "di");
  await ada.margin.reply({ id, body: "One more thing" });
  await ada.pull();
  expect(actions(await ada.push())).toEqual(["reply", "reopen"]);
  await ada.expectSettled();
});

test("a clone with old logs and no receipts undoes nothing", async () => {
  const { ada, pull, clone, writes } = await scene();
  const { id } = await ada.add("v1");
  await ada.margin.resolve({ id });
  ada.repo.commit();
  const bo = await clone();
  await ada.margin.edit({ id, body: "v2" });
  await ada.push();
  pull.resolved.clear();
  const before = writes().length;
  expect(await bo.push()).toMatchObject({ changes: [], unsent: [] });
  expect(writes()).toHaveLength(before);
  await bo.pull();
  bo.merge(ada);
  expect(await bo.summary()).toEqual(["open | v2"]);
  expect((await bo.margin.list())[0].concurrentEdits).toBeUndefined();
  await bo.expectSettled();
});

test("a marker that is edited away makes no second copy", async () => {
  const { ada, id, note, pull } = await shared("margin");
  pull.edit(note, { body: "Rewritten" });
  await ada.margin.reply({ id, body: "Still here" });
  expect(actions(await ada.push())).toEqual(["reply"]);
  await ada.pull();
  expect(await ada.summary()).toEqual(["open | Rewritten | Still here"]);
  await ada.expectSettled();
});

test("what is deleted on GitHub stays here, and is not posted again", async () => {
  const { ada, id, note, pull } = await shared("margin");
  pull.remove(note.id);
  await ada.expectSettled();
  await ada.margin.reply({ id, body: "But why?" });
  expect(actions(await ada.push())).toEqual(["reply as line"]);
  await ada.expectSettled();
  expect(await ada.summary()).toEqual(["open | v1 | But why?"]);
});

test("deleting here blanks what margin posted, and leaves what was written on GitHub", async () => {
  const { ada, id, note, pull, clone, textThere } = await shared("margin");
  ada.repo.commit();
  const bo = await clone();
  const theirs = pull.reply("cy", note.id, { body: "Theirs" });
  const [reply] = (await ada.pull()).changes;
  for (const one of [reply.id, id]) await ada.margin.delete({ id: one });
  expect(actions(await ada.push())).toEqual(["delete"]);
  expect([textThere(), theirs.body]).toEqual(["_Deleted._", "Theirs"]);
  await ada.expectSettled();
  expect(actions(await bo.push())).toEqual([]);
});

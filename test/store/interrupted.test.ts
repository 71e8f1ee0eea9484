import { expect, test } from "vitest";
import { blobIdOf } from "../../lib/git/objects.ts";
import { recordIntent } from "../../lib/store/journal.ts";
import { bodies, comment, LOG, startBranches } from "../git/story.ts";
import { comment as event } from "../support/events.ts";

/** Leaves what a writer leaves that is killed after writing the first `count` lines. */
function interrupt(repo, names, count, { log = LOG, documents = [] } = {}) {
  const lines = names.map((name) => JSON.stringify(event(name, { document: "guide.md" })));
  recordIntent(repo.path(".git/margin"), names[0], { entries: [{ log, lines, branch: "main" }], documents });
  for (const line of lines.slice(0, count)) repo.append(log, `${line}\n`);
}

test("a batch that was cut short is completed on its own branch, not on another", async () => {
  const repo = await startBranches();
  interrupt(repo, ["a", "b"], 1);
  repo.commit();
  repo.git("switch", "topic");
  await comment(repo, "topic");
  expect(await bodies(repo)).toEqual(["base", "topic"]);
  repo.commit();
  repo.git("switch", "main");
  await comment(repo, "main");
  expect(await bodies(repo)).toEqual(["a", "b", "base", "main"]);
});

test("events follow a document that was changed, and are dropped if it was not", async () => {
  const repo = await startBranches();
  const changedTo = (text) => ({ documents: [{ path: "guide.md", blob: blobIdOf(text) }] });
  interrupt(repo, ["changed"], 0, changedTo(repo.read("guide.md")));
  interrupt(repo, ["unchanged"], 0, changedTo("Never written\n"));
  await comment(repo, "next");
  expect(await bodies(repo)).toEqual(["base", "changed", "next"]);
});

test("one that cannot be completed does not stop other writes", async () => {
  const repo = await startBranches();
  interrupt(repo, ["a"], 0, { log: `${LOG}/inside.jsonl` });
  const warnings = [];
  await (await repo.open({ onWarning: ({ message }) => warnings.push(message) })).add({
    document: "guide.md",
    body: "next",
  });
  expect(warnings).toEqual([expect.stringContaining("could not complete an interrupted write")]);
  expect(await bodies(repo)).toEqual(["base", "next"]);
});

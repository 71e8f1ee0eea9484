import { expect, test } from "vitest";
import { GUIDE, LOG } from "../git/story.ts";
import { ADA, BO, createRepo, succeeded } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";

async function branch() {
  const repo = createRepo(GUIDE);
  repo.git("switch", "--quiet", "--create", "topic");
  const [ada, bo] = [await repo.open(), await repo.open({ author: BO })];
  return { repo, ada, bo, printed: async (...args) => succeeded(await cli(repo, args)) };
}

test("words that someone else edited name their editor, until the author has written them anew", async () => {
  const { repo, ada, bo, printed } = await branch();
  const { id } = await bo.add({ document: "guide.md", quote: "brown", body: "Too dark", suggest: "red" });
  await ada.edit({ id, body: "Looks fine" });
  for (const args of [
    ["list"],
    ["show", id],
    ["review"],
    ["review", "--format=markdown"],
    ["search", "fine"],
    ["check", "--format=github"],
    ["export", "--format=markdown"],
  ])
    expect(await printed(...args), args.join(" ")).toContain("edited by Ada");
  expect(await printed("context")).toContain("`Ada` edited it");

  expect(await bo.edit({ id, body: "Still too dark" })).not.toHaveProperty("editedBy");
  // Only an import or a pull changes a suggestion.
  const event = { v: 1, id: "aaaaaaaaaaaa", type: "edit", by: ADA, at: "2020-01-01T00:00:00.000Z", thread: id };
  repo.append(LOG, `${JSON.stringify({ ...event, seen: [id], suggestion: "brown" })}\n`);
  await bo.edit({ id, body: "Dark" });
  expect(await json(repo, "list")).toMatchObject([{ editedBy: { name: "Ada" } }]);
});

test.each(["single", "side"])(
  "%s: review lists a request that someone else deleted or closed, though it began on the branch",
  async (layout) => {
    const { repo, ada, bo, printed } = await branch();
    await json(repo, "init", "--layout", layout);
    const ask = async (body) => (await bo.add({ document: "guide.md", kind: "request", body })).id;
    const [deleted, dismissed, withdrawn] = [await ask("hunter2"), await ask("Add a test"), await ask("Never mind")];
    await ada.delete({ id: deleted });
    await ada.dismiss({ id: dismissed });
    await bo.delete({ id: withdrawn });
    expect(await json(repo, "review")).toMatchObject({
      deleted: [{ id: deleted, author: BO, body: "", deletedBy: { name: "Ada" } }],
      dismissed: [{ id: dismissed, closedBy: { name: "Ada" } }],
    });
    expect(await printed("review")).toMatch(/request, deleted by Ada.*request, dismissed by Ada/s);
  },
);

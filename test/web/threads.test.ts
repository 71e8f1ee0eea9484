import { expect } from "vitest";
import { BO, createRepo } from "../support/sandbox.ts";
import { eventually, openPage, test } from "./support.ts";

const GUIDE =
  "# Guide\n\nThe quick brown fox jumps over the lazy dog.\n\nPack my box with five dozen liquor jugs.\n\nSphinx of black quartz.\n";
const AS_BO = { authorId: BO.id, authorName: BO.name };

async function commented(...comments) {
  const repo = createRepo({ "guide.md": GUIDE, "other.md": "Other words.\n" });
  const library = await repo.open();
  const ids = [];
  for (const comment of comments) ids.push((await library.add({ document: "guide.md", ...comment })).id);
  return { repo, library, ids };
}

test("cards never overlap, and a click on a passage or a card brings up the other", async () => {
  const { repo } = await commented(
    { quote: "quick brown fox jumps", body: "outer" },
    { quote: "brown fox", body: `inner\n\n${"More.\n\n".repeat(30)}` },
    { quote: "black quartz", body: "last" },
  );
  const { page, find, card, button, highlighted } = await openPage(repo, "guide.md");
  const overlaps = () =>
    page
      .locator(".card")
      .evaluateAll(
        (cards) =>
          cards
            .slice(1)
            .filter((card, index) => card.getBoundingClientRect().top < cards[index].getBoundingClientRect().bottom)
            .length,
      );
  expect(await overlaps()).toBe(0);
  expect(await highlighted("overlap")).toEqual(["brown fox"]);
  for (const body of ["inner", "outer"]) {
    await page.mouse.click(...(await find("own")).start, { delay: 0 });
    expect(await page.locator(".card.active").textContent()).toContain(body);
  }
  const folded = (await card("inner").boundingBox()).height;
  await button("Show more").click();
  expect((await card("inner").boundingBox()).height).toBeGreaterThan(folded * 2);
  await eventually(overlaps).toBe(0);

  await card("last").click();
  expect(await highlighted("active")).toEqual(["black quartz"]);
  expect(Math.abs((await card("last").boundingBox()).y - (await find("black")).start[1])).toBeLessThan(40);
  expect(await overlaps()).toBe(0);
});

test("with more cards than there is room for, those of the text in view come to it", async () => {
  const repo = createRepo({ "long.txt": Array.from({ length: 1500 }, (_, index) => `line ${index + 1}\n`).join("") });
  const lines = Array.from({ length: 100 }, (_, index) => 1000 + index * 2);
  await (await repo.open()).batch(
    lines.map((line) => ({ op: "add", document: "long.txt", line, body: `On ${line}.` })),
  );
  const { page, card } = await openPage(repo, "long.txt");
  await page.locator('[data-line="1150"]').evaluate((row) => {
    // Changing the filter draws the cards anew, between the scroll and their catching up.
    addEventListener("scroll", () => dispatchEvent(new KeyboardEvent("keydown", { key: "4" })), { once: true });
    row.scrollIntoView();
  });
  await eventually(async () => Math.abs((await card("On 1150.").boundingBox()).y - 300)).toBeLessThan(300);
});

test("edit, tag, dismiss and delete can each be undone", async () => {
  const { repo, library } = await commented({ quote: "fox", body: "First" });
  const { page, button, card, write, fromMenu } = await openPage(repo, "guide.md");
  const state = async () =>
    (await library.list({ status: "all" })).map(({ body, tags, status }) => [body, ...tags, status].join());
  const expectThenUndo = async (changed) => {
    await eventually(state).toEqual(changed);
    await button("Undo").click();
    await eventually(state).toEqual(["First,open"]);
  };
  await card("First").click();
  await fromMenu("Edit");
  await write(" **bold**");
  expect(await page.locator(".body strong").textContent()).toBe("bold");
  await expectThenUndo(["First **bold**,open"]);
  await fromMenu("Add a tag");
  await page.keyboard.type("spec\n");
  await expectThenUndo(["First,spec,open"]);
  await fromMenu("Dismiss");
  await expectThenUndo(["First,dismissed"]);

  await fromMenu("Delete");
  await card("First").waitFor({ state: "detached" });
  await expectThenUndo(["First,open"]);
  await fromMenu("Delete");
  await page.goto("about:blank");
  await eventually(state).toEqual([]);
});

test("concurrent edits are both shown", async () => {
  const { repo, library, ids } = await commented({ quote: "fox", body: "First" });
  repo.commit();
  repo.git("switch", "--create", "topic");
  await library.edit({ id: ids[0], body: "Theirs", ...AS_BO });
  repo.commit();
  repo.git("switch", "main");
  await library.edit({ id: ids[0], body: "Ours" });
  repo.commit();
  repo.git("merge", "--no-edit", "topic");
  const { page, button } = await openPage(repo, "guide.md");
  expect(await page.locator(".body").allTextContents()).toEqual(["Ours", "Theirs"]);
  await button("Keep this").click();
  await eventually(() => page.locator(".body").allTextContents()).toEqual(["Theirs"]);
});

test("filters, search and a link to a thread", async () => {
  const { repo, library, ids } = await commented(
    { quote: "fox", body: "Tagged", tag: "spec" },
    { quote: "box", body: "Theirs", ...AS_BO },
    { quote: "quartz", body: "Done" },
    { document: "other.md", body: "A zebra elsewhere" },
  );
  await library.resolve({ id: ids.slice(2) });
  const { page, button, card, highlighted, fromMenu } = await openPage(repo, "guide.md");
  const bodies = () => page.locator(".body").allTextContents();
  await page.getByRole("link", { name: "guide.md 2 open" }).first().waitFor();
  await page.getByLabel("Tag").selectOption("spec");
  expect(await bodies()).toEqual(["Tagged"]);
  await page.getByLabel("Tag").selectOption("");
  await page.getByLabel("Author").selectOption("Bo");
  expect(await bodies()).toEqual(["Theirs"]);
  await page.getByLabel("Author").selectOption("");
  await button("Resolved 1").click();
  expect([await bodies(), await highlighted("closed"), await highlighted("open")]).toEqual([["Done"], ["quartz"], []]);

  await page.keyboard.press("/");
  await page.keyboard.type("zeb");
  await page.locator(".result").click();
  await card("zebra").waitFor();
  await fromMenu("Copy link");
  await page.getByText("Link copied").waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(link).not.toContain("token");
  const tab = await page.context().newPage();
  await tab.goto(link);
  expect(await tab.locator(".card.active .body").textContent()).toBe("A zebra elsewhere");
});

test("a changed passage shows then and now, and an orphan is re-attached", async () => {
  const { repo, library, ids } = await commented(
    { quote: "quick brown fox jumps over the lazy dog", body: "Edited" },
    { quote: "Sphinx of black quartz", body: "Lost" },
  );
  repo.write("guide.md", GUIDE.replace("brown", "red").replace("\nSphinx of black quartz.\n", ""));
  const { page, button, card, select } = await openPage(repo, "guide.md");
  expect(await card("Edited").locator("del, ins").allTextContents()).toEqual(["brown", "red"]);
  await button("Orphaned 1").click();
  expect(await page.locator(".quote").allTextContents()).toEqual(["Sphinx of black quartz"]);
  await button("Re-attach").click();
  await select("liquor jugs");
  await button("Attach here").click();
  await eventually(async () => (await library.show({ id: ids[1] })).comment.location.text).toBe("liquor jugs");
});

test("an orphan stands where its passage was", async () => {
  const { repo } = await commented(
    { quote: "five dozen liquor jugs", body: "Lost" },
    { quote: "quartz", body: "Kept" },
  );
  repo.write("guide.md", GUIDE.replace("Pack my box with five dozen liquor jugs.\n\n", ""));
  const { page, card } = await openPage(repo, "guide.md");
  await card("Lost").getByText("Orphaned").waitFor();
  expect(await page.locator(".body").allTextContents()).toEqual(["Lost", "Kept"]);
});

test("the open threads are copied for an agent, and the comments are synced", async () => {
  const { repo } = await commented({ quote: "fox", body: "Which fox?" });
  const remote = repo.remote();
  const { page, button } = await openPage(repo, "guide.md");
  await button("Copy for an agent").click();
  await page.getByText("Copied").waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(repo.margin(["context", "guide.md"]).stdout);
  await page.getByText("1 uncommitted").waitFor();
  await button("Sync").click();
  await page.getByText("Sent 1 comment. Comments are in step with origin/main.").waitFor();
  await page.getByText("All committed").waitFor();
  expect(remote.git("show", "main:.comments/logs/guide.md.jsonl")).toContain("Which fox?");
});

test("a search or a filter that finds nothing says why, and memories are found", async () => {
  const { repo, library, ids } = await commented({ quote: "fox", body: "Done" }, { document: ".", body: "A zebra" });
  await library.resolve({ id: ids[0] });
  repo.json(["memory", "add", "Zebras are striped"]);
  const { page, button, card } = await openPage(repo, "guide.md");
  await button("Show all threads").click();
  await card("Done").waitFor();
  await page.keyboard.press("/");
  await page.keyboard.type("zebra");
  await eventually(async () => (await page.locator(".result .path").allTextContents()).sort()).toEqual([
    "Memory",
    "The branch as a whole",
  ]);
  await page.keyboard.type(" okapi");
  await page.getByText("No comment on this branch has all these words.").waitFor();
});

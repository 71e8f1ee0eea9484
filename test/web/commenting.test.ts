import { expect } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { eventually, openPage, test } from "./support.ts";

const GUIDE = `---
title: Guide
---

# The guide

The **quick** brown fox &amp; the \\*lazy\\* dog 🦊 ran on.

> A quoted line
> wraps here.

<a id="rule"></a>Second paragraph, <kbd>raw</kbd> too.

\`\`\`js
const answer = compute(42);
\`\`\`

| Name | Use |
|---|---|
| pipe | \`a\\|b\` joins |

Twice, twice over.[^note]

[^note]: A footnote's words.

The end, twice over.
`;

test("a mouse selection gives the anchor that --quote gives", async () => {
  const repo = createRepo({ "guide.md": GUIDE.replaceAll("\n", "\r\n") });
  const { library, select, write, highlighted } = await openPage(repo, "guide.md");
  const cases = [
    { drag: ["ick brown"], quote: "ick brown" },
    { drag: ["& the *lazy* dog 🦊 ran"], quote: "& the *lazy* dog 🦊 ran" },
    { drag: ["line", "wraps"], quote: "line wraps" },
    { drag: ["here.", "Second paragraph, raw"], quote: "here. Second paragraph, raw" },
    { drag: ["answer = compute(4"], quote: "answer = compute(4" },
    { drag: ["pipe", "a|b"], quote: "pipe a|b" },
    { drag: ["footnote's"], quote: "footnote's" },
    { drag: ["twice over"], quote: "twice over", line: 22 },
  ];
  for (const [index, { drag, ...selection }] of cases.entries()) {
    await select(...drag);
    await write(`n${index}`);
    const made = (await library.list()).find(({ body }) => body === `n${index}`);
    const twin = await library.add({ document: "guide.md", body: "twin", ...selection });
    expect([made.selectors, made.location]).toEqual([twin.selectors, twin.location]);
    if (drag.length === 1) expect(await highlighted("active")).toEqual(drag);
  }
});

test("the page keeps its place in the source through a long document", async () => {
  const items = Array.from({ length: 400 }, (_, index) => `${index + 1}. item [number][ref] ${index + 1};`);
  const repo = createRepo({ "long.md": `${items.join("\n")}\n\n[ref]: long.md\n` });
  const { page, library, select, write } = await openPage(repo, "long.md");
  expect([await page.locator(".prose ol").count(), await page.locator(".prose li a").count()]).toEqual([1, 400]);
  await page.locator(".prose li").last().scrollIntoViewIfNeeded();
  await select("item number 399;");
  await write("x");
  expect((await library.list())[0].location).toMatchObject({
    text: "item number 399;",
    start: { line: 399, column: 6 },
  });
});

test("comments on a heading, an anchor, the document, a line and a range of lines", async () => {
  const repo = createRepo({ "guide.md": GUIDE, "src/app.js": "one();\ntwo();\n\nfour();\n" });
  const { page, library, button, write } = await openPage(repo, "guide.md");
  await button("Comment on this heading").click();
  await write("heading");
  await button("Comment on #rule").click();
  await write("anchor");
  await button("Comment on the document").click();
  await write("whole");

  await page.keyboard.press("t");
  await page.keyboard.type("APP");
  await page.getByRole("link", { name: "app.js" }).waitFor();
  await page.keyboard.press("Enter");
  const gutter = (line) => page.locator(`[data-line="${line}"] .gutter`);
  await gutter(1).click();
  await write("line");
  await gutter(4).dragTo(gutter(2));
  await write("range");
  expect((await library.list()).map(({ body, location }) => [body, location?.text])).toEqual([
    ["whole", undefined],
    ["heading", "The guide"],
    ["anchor", '<a id="rule"></a>Second paragraph, <kbd>raw</kbd> too.'],
    ["line", "one();"],
    ["range", "two();\n\nfour();"],
  ]);
});

test("a suggestion is written, shown as a diff and applied", async () => {
  const repo = createRepo({ "guide.md": GUIDE });
  const { page, select, button, write } = await openPage(repo, "guide.md");
  await select("quick brown fox");
  await button("Suggest").click();
  expect(await page.getByLabel("Replace with").inputValue()).toBe("quick brown fox");
  await page.getByLabel("Replace with").fill("quick red fox");
  await write("");
  expect(await page.locator(".suggestion :is(del, ins)").allTextContents()).toEqual(["brown", "red"]);
  await button("Apply suggestion").click();
  await page.locator(".prose", { hasText: "quick red fox" }).waitFor();
  expect(repo.read("guide.md")).toBe(GUIDE.replace("brown", "red"));
});

test("comments on the old and new lines of the branch's changes", async () => {
  const lines = Array.from({ length: 40 }, (_, index) => `call(${index + 1});\n`).join("");
  const repo = createRepo({ "app.js": lines, "gone.txt": "Farewell.\n" });
  repo.git("switch", "--create", "topic");
  repo.git("rm", "gone.txt");
  repo.write("app.js", lines.replace("call(20);\n", "first();\nsecond();\n"));
  const { page, library, button, select, write, highlighted } = await openPage(repo, "app.js");
  await button("Changes").click();
  await page.locator('[data-old="20"] .gutter').click();
  await write("old");
  expect(await highlighted("active")).toEqual(["call(20);"]);
  await select("second");
  await write("new");
  await library.add({ document: "app.js", line: 2, body: "folded" });
  await page.getByText("call(2);").first().waitFor();
  await page.getByRole("link", { name: "gone.txt" }).click();
  await page.locator(".removed", { hasText: "Farewell" }).waitFor();
  await select("Farewell");
  await write("gone");

  const byBody = Object.fromEntries((await library.list()).map((comment) => [comment.body, comment]));
  expect(byBody.old.removed).toEqual({ commit: repo.git("rev-parse", "main"), lines: [20, 20] });
  expect(byBody.new.location).toMatchObject({ text: "second", start: { line: 21 } });
  expect(byBody.gone).toMatchObject({ documentId: "gone.txt", removed: { lines: [1, 1] } });
});

test("a review by keyboard alone", async () => {
  const repo = createRepo({ "guide.md": "One two three four.\n\nFive six.\n" });
  const { page, library, write, card } = await openPage(repo, "guide.md");
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const selected = () => page.evaluate(() => String(getSelection()));
  const focused = (selector) => page.locator(`${selector}:focus`).waitFor();
  await press("v", "ArrowRight", "Shift+ArrowRight");
  await eventually(selected).toBe("two three");
  await write("words");
  await press("Escape", "v", "ArrowDown");
  await eventually(selected).toBe("Five");
  await press("Tab");
  await focused(".selection-bar button");
  await press("Tab", "Tab", "Enter");
  await focused("textarea");
  await write("line");
  await press("k");
  await card("words").and(page.locator(".active")).waitFor();
  await press("r");
  await focused("textarea");
  await write("answer");
  await press("x");
  await card("words").waitFor({ state: "detached" });
  await page.getByText("Thread resolved").waitFor();
  const summary = async () =>
    (await library.list({ status: "all" })).map(({ location, status, replyCount }) => [
      location.text,
      status,
      replyCount,
    ]);
  expect(await summary()).toEqual([
    ["two three", "resolved", 1],
    ["Five six.", "open", 0],
  ]);
  await press("u");
  await eventually(async () => (await summary())[0][1]).toBe("open");
  await press("?");
  await page.getByRole("dialog", { name: "Keyboard shortcuts" }).waitFor();
  // The next key comes before the browser has told of the closing.
  await page.getByRole("dialog").evaluate((dialog) => {
    dialog.close();
    dispatchEvent(new KeyboardEvent("keydown", { key: "/" }));
  });
  await focused("dialog input");
  await page.keyboard.type("answer");
  await page.locator(".result").waitFor();
  await press("Escape");
  await page.getByRole("dialog").waitFor({ state: "detached" });
});

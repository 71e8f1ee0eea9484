import { expect } from "vitest";
import { serve } from "../server/support.ts";
import { createRepo } from "../support/sandbox.ts";
import { eventually, openPage, test } from "./support.ts";

const SHORT = "# Guide\n\nThe quick brown fox jumps over the lazy dog.\n\nPack my box.\n";
const LONG = Array.from({ length: 80 }, (_, index) => `Paragraph ${index} has its own words.\n`).join("\n");

test("comments and edits arrive without moving the text, the selection or a draft", async () => {
  const repo = createRepo({
    "guide.md": `![tall](tall.svg)\n\n${LONG}`,
    "tall.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="300"/>',
  });
  const { page, library, select, find, card, write } = await openPage(repo, "guide.md");
  await page.getByAltText("tall").evaluate((image) => image.decode());
  await page.evaluate(() => scrollTo(0, 1700));
  await select("Paragraph 40 has");
  const [, top] = (await find("Paragraph 40")).start;
  const prepend = async (text) => {
    repo.write("guide.md", `${text}\n\n${repo.read("guide.md")}`);
    await page.getByText(text).waitFor();
    await eventually(async () => Math.abs((await find("Paragraph 40")).start[1] - top)).toBeLessThan(2);
  };
  await prepend("A new opening.");
  expect(await page.evaluate(() => String(getSelection()))).toBe("Paragraph 40 has");

  await page.keyboard.type("Half a ");
  repo.margin(["add", "guide.md", "--quote", "Paragraph 39", "-m", "From the terminal"]);
  await card("From the terminal").waitFor();
  await prepend("And another.");
  await write("thought");
  expect((await library.list()).at(-1)).toMatchObject({
    body: "Half a thought",
    location: { text: "Paragraph 40 has" },
  });
});

test("a comment lands on its text even when the page has not seen the document change", async () => {
  const repo = createRepo({ "guide.md": SHORT });
  const { page, library, select, write, button } = await openPage(repo, "guide.md");
  await page.route("**/hints*", () => {});
  await page.reload();
  await page.locator(".prose").waitFor();
  await select("brown fox");
  repo.write("guide.md", `# Other\n\nSomething else stands here now.\n\n${SHORT}`);
  await write("moved");

  await select("Pack my box");
  await page.keyboard.type("lost");
  repo.write("guide.md", repo.read("guide.md").replace("Pack my box", "Quite different"));
  await page.keyboard.press("Control+Enter");
  await page.getByRole("alert").getByText("The passage has changed").waitFor();
  expect(await library.list()).toHaveLength(1);
  await button("Choose a place for it").click();
  await select("lazy dog");
  await page.keyboard.press("Enter");
  await page.getByRole("alert").waitFor({ state: "detached" });
  await button("Comment").click();
  await eventually(async () => (await library.list()).map(({ body, location }) => `${body}: ${location.text}`)).toEqual(
    ["moved: brown fox", "lost: lazy dog"],
  );
});

test("a draft survives a reload, a failed save and a restart", async () => {
  const repo = createRepo({ "guide.md": SHORT });
  const { page, server, library, select, button } = await openPage(repo, "guide.md");
  await select("brown fox");
  await page.keyboard.type("Keep me");
  await page.reload();
  expect(await page.locator("textarea").inputValue()).toBe("Keep me");

  await server.close();
  await button("Comment").click();
  await page.getByText("Not saved.").waitFor();
  repo.write("guide.md", `Added while it was away.\n\n${SHORT}`);
  const restarted = await serve(repo, { port: server.port });
  await page.getByText("Open the link that it printed;").waitFor();
  const tab = await page.context().newPage();
  await tab.goto(restarted.url);
  expect(await tab.locator("textarea").inputValue()).toBe("Keep me");

  // The first tab picks up the new token by itself.
  await page.getByText("Added while it was away.").waitFor();
  await button("Comment").click();
  await tab.locator("textarea").waitFor({ state: "detached" });
  expect(await library.list()).toMatchObject([{ body: "Keep me", location: { text: "brown fox" } }]);
});

test("a reply that is being written outlasts a branch switch and a rename", async () => {
  const repo = createRepo({ "guide.md": SHORT });
  repo.git("switch", "--create", "topic");
  await (await repo.open()).add({ document: "guide.md", quote: "fox", body: "On the branch" });
  repo.commit();
  const { page, card } = await openPage(repo, "guide.md");
  await page.keyboard.type("jrNearly done");
  repo.git("switch", "main");
  await page.getByText("The comment that this was for is gone.").waitFor();
  expect(await page.locator("textarea").inputValue()).toBe("Nearly done");
  repo.git("switch", "topic");
  expect(await card("On the branch").locator("textarea").inputValue()).toBe("Nearly done");

  repo.git("mv", "guide.md", "manual.md");
  await page.locator(".document").getByRole("link", { name: "manual.md" }).click();
  expect(await card("On the branch").locator("textarea").inputValue()).toBe("Nearly done");
});

test("a document that cannot be loaded says so, and keys leave the last one alone", async () => {
  const repo = createRepo({ "guide.md": SHORT, "other.md": "Other words.\n" });
  const { page, server, button } = await openPage(repo, "guide.md");
  const link = page.getByRole("link", { name: "other.md" });
  await link.waitFor();
  await server.close();
  await link.click();
  await page.getByText("This could not be loaded").waitFor();
  await page.getByText("run margin serve again").waitFor();
  await page.keyboard.press("c");
  expect([await button("Comment on the document").count(), await page.locator(".draft-mark").count()]).toEqual([0, 0]);
  await page.goBack();
  await page.getByText("brown fox").waitFor();
});

import { expect } from "vitest";
import { BO, createRepo } from "../support/sandbox.ts";
import { eventually, openPage, test } from "./support.ts";

const AS_BO = { authorId: BO.id, authorName: BO.name };
const GUIDE = "# Retries\n\nWe try three times, then ask the **team**[^core] for help.\n\n[^core]: The core team.\n";
const CODE = "export function send(body) {\n  return post(body, 3);\n}\n";
const picture = (width) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="20"/>\n`;

function commitAsBo(repo, message) {
  repo.git("add", "--all");
  repo.git("commit", "--quiet", "--message", message, "--author", `${BO.name} <${BO.id}>`);
}

test("a whole review, over two rounds", async () => {
  const repo = createRepo({
    "guide.md": GUIDE,
    "src/send.js": CODE,
    "src/old.js": "keep();\n",
    "logo.svg": picture(40),
  });
  repo.git("switch", "--create", "retries");
  repo.write("guide.md", GUIDE.replace("three", "five"));
  repo.write("src/send.js", CODE.replace("3", "5"));
  commitAsBo(repo, "Try five times");
  repo.git("mv", "src/old.js", "src/new.js");
  repo.write("logo.svg", picture(60));
  commitAsBo(repo, "Tidy");
  await (await repo.open()).requestReview({ reviewer: "ada@example.com", body: "Ready", ...AS_BO });
  const { page, library, button, file, card, select, write, expectAccessible } = await openPage(repo, undefined);
  const shownFiles = () => page.locator(".file").evaluateAll((files) => files.map(({ dataset }) => dataset.path));
  const finish = async (verdict, summary) => {
    await button("Finish review").click();
    await page.getByLabel("Summary").fill(summary);
    await page.getByRole("radio", { name: verdict }).check();
    if (summary) await expectAccessible("the verdict");
    await button("Submit review").click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
  };

  await expectAccessible("the inbox");
  await page.getByRole("link", { name: "Review requested" }).click();
  await eventually(shownFiles).toEqual(["src/new.js", "src/send.js", "guide.md", "logo.svg"]);
  await page.getByRole("link", { name: "old.js → new.js" }).waitFor();
  await eventually(() => file("src/send.js").locator(".word").allTextContents()).toEqual(["3", "5"]);
  await eventually(() => file("guide.md").locator("p :is(del, ins)").allTextContents()).toEqual(["three", "five"]);
  await eventually(() => page.locator("figcaption").allTextContents()).toEqual(["Before 40 × 20", "After 60 × 20"]);

  await file("src/send.js").locator('[data-line="2"] .gutter').click();
  await page.keyboard.type("A List<Widget>, @b");
  await page.getByRole("option", { name: "Bo" }).waitFor();
  await page.keyboard.press("Enter");
  await button("Preview").click();
  expect((await page.locator(".preview").textContent()).trim()).toBe("A List<Widget>, @bo");
  await write("?");

  await select("five", "for help");
  await button("Suggest").click();
  const proposed = await page.getByLabel("Replace with").inputValue();
  expect(proposed).toBe("five times, then ask the team for help");
  await page.getByLabel("Replace with").fill(proposed.replace("help", "advice"));
  await page.locator(".source-change .after", { hasText: "[^core] for advice" }).waitFor();
  await write("");
  await button("Apply suggestion").waitFor();
  await expectAccessible("the files");
  await button("Apply suggestion").click();
  await page.getByText("Applied to guide.md").waitFor();
  expect(repo.read("guide.md")).toBe(GUIDE.replace("three", "five").replace("help", "advice"));
  await button("Apply suggestion").waitFor({ state: "detached" });
  await page.keyboard.press("u");
  await button("Apply suggestion").waitFor();
  expect(repo.read("guide.md")).toBe(GUIDE.replace("three", "five"));

  for (const path of ["src/send.js", "guide.md"]) await file(path).getByLabel("Viewed").check();
  await finish("Request changes", "Five is too few.");
  expect((await library.status()).verdicts).toMatchObject([{ verdict: "changes-requested", body: "Five is too few." }]);

  const asked = (await library.list({ document: "src/send.js" }))[0];
  expect(asked.body).toBe("A List<Widget>, @bo ?");
  repo.write("src/send.js", CODE.replace("3", "8"));
  await library.reply({ id: asked.id, body: "Now eight.", ...AS_BO });
  commitAsBo(repo, "Try eight times");
  await page.reload();
  await page.getByText("1 of 4 viewed").waitFor();
  await page.getByRole("link", { name: "Show only what changed" }).click();
  await eventually(shownFiles).toEqual(["src/send.js"]);
  await eventually(() => page.locator(".word").allTextContents()).toEqual(["5", "8"]);
  await button("Conversation 1 new").waitFor();
  await page.getByLabel("What to compare").selectOption(repo.git("rev-parse", "HEAD^"));
  await eventually(shownFiles).toEqual(["src/new.js", "logo.svg"]);

  await button("Conversation").click();
  await card("Now eight.").getByText("New", { exact: true }).click();
  await expectAccessible("the conversation");
  await page.keyboard.press("r");
  await page.getByRole("textbox", { name: "Reply" }).fill("Thanks.");
  await button("Reply and resolve").click();
  await card("Now eight.").waitFor({ state: "detached" });
  await finish("Approve", "");
  expect((await library.show({ id: asked.id })).comment).toMatchObject({ status: "resolved", replyCount: 2 });
  expect((await library.status()).verdicts).toMatchObject([{ verdict: "approved", stale: false }]);
});

test("in the side layout a fetched branch is reviewed with no checkout, and in the others only read", async () => {
  const author = createRepo({ "guide.md": GUIDE });
  const remote = author.remote();
  author.git("switch", "--create", "topic");
  author.write("plan.md", "# Plan\n\nRetry three times.\n");
  commitAsBo(author, "Plan");
  author.git("push", "--quiet", "origin", "topic");
  const repo = remote.clone("reviewer");
  const { page, library, button, select, write } = await openPage(repo, undefined, { ref: "origin/topic" });
  await page.getByText("To comment, switch to this branch").waitFor();
  await library.init({ layout: "side" });
  await page.reload();
  await page.getByText("All sent").waitFor();

  await page.getByText("Retry three times.").waitFor();
  await select("three times");
  await page.keyboard.type("Why?");
  await button("Inbox").click();
  await page.getByRole("link", { name: "You have drafts on origin/topic." }).click();
  await page.getByRole("textbox", { name: "Comment" }).click();
  await write("");
  await button("Finish review").click();
  await page.getByRole("radio", { name: "Approve" }).check();
  await button("Submit review").click();
  await page.getByText("2 unsent").waitFor();
  await button("Sync now").click();
  await page.getByText("All sent").waitFor();

  expect(repo.git("status", "--porcelain", "--ignored", "--branch")).toBe("## main...origin/main");
  author.git("fetch", "--quiet");
  const theirs = await author.open();
  expect(await theirs.list()).toMatchObject([{ body: "Why?", location: { state: "exact", text: "three times" } }]);
  expect((await theirs.status()).verdicts).toMatchObject([{ verdict: "approved", stale: false }]);

  author.write("plan.md", "# Plan\n\nRetry three times. Then stop.\n");
  commitAsBo(author, "Stop");
  author.git("push", "--quiet", "origin", "topic");
  repo.git("fetch", "--quiet");
  await page.getByText("Then stop.").waitFor();
});

test("reading a diff keeps the reader's place, and a selection keeps both sides", async () => {
  const calls = Array.from({ length: 150 }, (_, index) => `  call(${index + 2});\n`).join("");
  const long = `function deliver(event) {\n${calls}}\n`;
  const repo = createRepo({ "a.js": long, "b.js": "one();\ntwo();\n", "c.sh": "true\n" });
  repo.git("switch", "--create", "topic");
  repo.write("a.js", long.replace(/call\((\d*[25]0)\)/g, "send($1)"));
  repo.write("b.js", "one();\n  two();\n");
  repo.git("add", "--all");
  repo.git("update-index", "--chmod=+x", "c.sh");
  repo.git("commit", "--message", "Send");
  repo.git("checkout", "--", "c.sh");
  const { page, library, button, file, select, write } = await openPage(repo, "b.js");
  const topOf = async (line) => Math.round((await file("a.js").locator(`[data-line="${line}"]`).boundingBox()).y);
  await page.keyboard.press("g");
  await file("c.sh").getByText("Plain file → Executable").waitFor();
  await page.getByRole("link", { name: "a.js" }).click();

  const fold = file("a.js").locator(".fold", { hasText: "63 unchanged lines" });
  expect(await fold.locator(".scope").textContent()).toBe("function deliver(event)");
  const before = await topOf(120);
  await fold.getByLabel("Show the previous 20 lines").click();
  await button("Show 43 unchanged lines").waitFor();
  expect(await topOf(120)).toBe(before);
  await page.keyboard.press("c");
  await write("whole");
  expect(await topOf(120)).toBe(before);

  await select("call(120)", "send(120)");
  await page.keyboard.press("Enter");
  await button("Suggest a change").click();
  await page.keyboard.type(" use");
  expect(await page.getByLabel("Replace with").inputValue()).toBe("send(120) use");
  await write("");
  const [whole, both] = await library.list();
  expect(whole.body).toBe("whole");
  expect([both.location.text, both.body]).toEqual(["send(120)", "Removed line 120:\n\n```diff\n-  call(120);\n```"]);

  await page.keyboard.press("b");
  await eventually(() => page.locator(".pair.edited").first().locator(".code").allTextContents()).toEqual([
    "  call(20);",
    "  send(20);",
  ]);
  await page.keyboard.press("m");
  await page.getByRole("link", { name: "b.js" }).and(page.locator("[aria-current]")).waitFor();
  await page.keyboard.press("w");
  await file("b.js").getByText("Only white space changed.").waitFor();
  await page.getByLabel("Filter the files").fill("sh");
  await eventually(() => page.locator(".file").count()).toBe(1);
});

test("a read-only page offers no way to write, and leads to the work tree", async () => {
  const repo = createRepo({ "guide.md": "The quick brown fox.\n" });
  repo.git("switch", "--create", "topic");
  await (await repo.open()).add({ document: "guide.md", quote: "fox", body: "Which fox?", tag: "spec" });
  repo.commit();
  repo.git("switch", "main");
  const { page, card, button, expectAccessible } = await openPage(repo, "guide.md", { ref: "topic" });
  await page.getByText("Read-only.").waitFor();
  await card("Which fox?").click();
  await button("More actions").click();
  expect(await card("Which fox?").locator("button").allInnerTexts()).toEqual(["", "Copy link"]);
  await page.keyboard.press("Escape");
  await page.keyboard.type("#xr");
  expect(await page.locator(".toast").allTextContents()).toEqual([expect.stringContaining("read-only")]);
  await expectAccessible("read-only");

  repo.git("switch", "topic");
  await page.getByRole("link", { name: "open the work tree" }).click();
  await card("Which fox?").getByLabel("Resolve").click();
  await page.getByText("Thread resolved").waitFor();
});

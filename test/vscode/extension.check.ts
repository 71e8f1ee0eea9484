import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ADA, BO, createRepo, PROJECT } from "../support/sandbox.ts";
import { eventually, openWorkbench } from "./workbench.ts";

const TEXT =
  "# Retries\n\nA 🦊 stops after **three** attempts.\n\nIt waits a second.\nThen it tries again.\nAnd again.\n";
const AS_BO = { authorId: BO.id, authorName: BO.name };

async function scene(files = { "doc.md": TEXT }) {
  const repo = createRepo(files);
  const library = await repo.open();
  const bodies = async () => (await library.list({ parent: "all", status: "all" })).map(({ body }) => body);
  const statuses = async () => (await library.list({ status: "all" })).map(({ status }) => status);
  return { repo, library, bodies, statuses };
}

test("a comment on unsaved text is answered from the command line, edited, resolved, reopened and deleted", async () => {
  const { repo, library, bodies, statuses } = await scene();
  const { page, open, goTo, select, thread, newThread, write, press, act } = await openWorkbench(repo);
  await open("doc.md");
  await goTo(3);
  await page.keyboard.insertText("Unsaved.\n");
  await select(4, 6, 5);
  await page.keyboard.press("Control+Alt+m");
  await write(newThread, "Does it?");
  await press(newThread, "Comment");
  await eventually(() => library.list()).toMatchObject([{ author: ADA, location: { text: "stops" } }]);

  const own = thread("Ada");
  const [first, second] = [0, 1].map((index) => own.locator(".review-comment").nth(index));
  await act(first, "Edit");
  await write(first, " Really?");
  const [{ id }] = repo.json(["list"]);
  repo.json(["reply", id, "-m", "It **does**.", "--author-id", BO.id, "--author-name", BO.name]);
  await second.locator("strong", { hasText: "does" }).waitFor();
  await press(first, "Save");
  await eventually(bodies).toEqual(["Does it? Really?", "It **does**."]);
  await first.locator(".comment-body", { hasText: "Does it? Really?" }).waitFor();

  await act(second, "Delete");
  await page.locator(".monaco-dialog-box").getByRole("button", { name: "Delete" }).click();
  await eventually(bodies).toEqual(["Does it? Really?"]);
  await write(own, "Thanks.");
  await library.resolve({ id, ...AS_BO });
  await act(own, "Reopen");
  await eventually(statuses).toEqual(["open"]);
  await press(own, "Resolve");
  await eventually(statuses).toEqual(["resolved"]);
  expect([await bodies(), repo.read("doc.md")]).toEqual([["Does it? Really?", "Thanks."], TEXT]);
});

test("the gutter takes a line or several, and a new thread follows its text until it is sent", async () => {
  const { repo, library } = await scene();
  const { page, open, goTo, gutter, newThread, write, press } = await openWorkbench(repo, {
    settings: { "margin.expandOpenThreads": false },
  });
  const { mouse } = page;
  const passages = async () => (await library.list()).map(({ selectors }) => selectors[0].exact);
  await open("doc.md");
  await mouse.move(...(await gutter(5)), { steps: 3 });
  await mouse.down();
  await mouse.move(...(await gutter(6)), { steps: 3 });
  await mouse.up();
  await write(newThread, "Two lines.");
  await press(newThread, "Comment");
  await eventually(passages).toEqual(["It waits a second.\nThen it tries again."]);

  await mouse.move(...(await gutter(3)), { steps: 3 });
  await mouse.click(...(await gutter(3)));
  await write(newThread, "A fox stops.");
  await page.locator(".view-line", { hasText: "Retries" }).click();
  await goTo(2);
  await page.keyboard.insertText("\nTyped above.\n");
  await page.waitForTimeout(500);
  await press(newThread, "Suggest as Replacement");
  await eventually(passages).toContain(TEXT.split("\n")[2]);
  expect((await library.list({ kind: "suggestion" }))[0].suggestion).toBe("A fox stops.");
});

test("a suggestion is applied as an edit that can be undone, and an orphan is re-attached", async () => {
  const saved = TEXT.replaceAll("\n", "\r\n");
  const { repo, library, statuses } = await scene({ "doc.md": `${saved}\r\nSoon removed entirely.\r\n` });
  await library.add({ document: "doc.md", quote: "three", suggest: "five", body: "Too few.", ...AS_BO });
  await library.add({ document: "doc.md", quote: "removed entirely", body: "Lost.", ...AS_BO });
  repo.write("doc.md", saved);
  const { page, open, select, command, thread, act, text } = await openWorkbench(repo);
  await open("doc.md");
  await thread("Lost.").waitFor();
  await act(thread("Too few."), "Apply Suggestion");
  await eventually(text).toContain("after **five** attempts");
  await eventually(statuses).toEqual(["resolved", "open"]);
  await select(1, 1, 0);
  await page.keyboard.press("Control+z");
  await eventually(statuses).toEqual(["open", "open"]);
  await page.keyboard.press("Control+y");
  await eventually(statuses).toEqual(["resolved", "open"]);
  await command("File: Save");
  await eventually(() => repo.read("doc.md")).toBe(saved.replace("three", "five"));

  await select(5, 4, 5);
  await act(thread("Lost."), "Re-attach to Selection");
  await eventually(() => library.list({ kind: "comment" })).toMatchObject([{ location: { text: "waits" } }]);
});

test("a draft outlives a save that fails, and no comment can run a command or load an image", async () => {
  const { repo, library, bodies } = await scene();
  const body =
    "[close](command:workbench.action.closeAllEditors) <a href='command:x'>x</a> ![p](https://example.com/p.png)";
  await library.add({ document: "doc.md", quote: "three", body, ...AS_BO });
  const { open, thread, write, press, act, notice } = await openWorkbench(repo);
  await open("doc.md");
  const links = thread("Bo").locator(".comment-body :is(a, img)");
  await eventually(() => links.evaluateAll((all) => all.map((one) => one.dataset.href))).toEqual([
    "https://example.com/p.png",
  ]);

  // With a file in the place of margin's own folder, nothing can take the lock.
  renameSync(repo.path(".git/margin"), repo.path(".git/margin-away"));
  repo.write(".git/margin", "");
  await write(thread("Bo"), "Three paragraphs.");
  await press(thread("Bo"), "Reply");
  await notice(".git/margin").first().waitFor();
  rmSync(repo.path(".git/margin"));
  await press(thread("Bo"), "Reply");
  await eventually(bodies).toEqual([body, "Three paragraphs."]);

  const reply = thread("Bo").locator(".review-comment").nth(1);
  await act(reply, "Edit");
  await write(reply, " And a fourth.");
  renameSync(repo.path(".git/margin"), repo.path(".git/margin-away-again"));
  repo.write(".git/margin", "");
  await press(reply, "Save");
  await reply.getByText("edit not saved").waitFor();
  rmSync(repo.path(".git/margin"));
  await act(reply, "Edit");
  await press(reply, "Save");
  await eventually(bodies).toEqual([body, "Three paragraphs. And a fourth."]);
});

test("the views list threads and the inbox, and a command opens the review page", async () => {
  const { repo, library } = await scene({ "doc.md": TEXT, "a&b.md": "# Odd name\n", "gone.txt": "Old.\n" });
  repo.git("switch", "--quiet", "--create", "other");
  repo.write("code.js", "run();\n");
  repo.commit();
  await library.requestReview({ reviewers: ADA.id, ...AS_BO });
  repo.commit();
  repo.git("switch", "--quiet", "--create", "topic", "main");
  await library.add({ document: "doc.md", quote: "three", body: `Look, @${ADA.id}`, ...AS_BO });
  await library.add({ document: "gone.txt", line: 1, body: "On a lost file." });
  await library.add({ document: ".", body: "On the branch." });
  await library.resolve({ id: (await library.add({ document: "doc.md", line: 5, body: "Done already." })).id });
  repo.git("rm", "--quiet", "gone.txt");
  repo.commit();
  const { page, open, command, row, thread, act, text } = await openWorkbench(repo, { opensLinks: true });
  await open("a&b.md");
  const [tab] = await Promise.all([page.context().waitForEvent("page"), command("Margin: Open in Review Page")]);
  await tab.getByRole("heading", { name: "Odd name" }).waitFor();
  await tab.close();

  await command("View: Show Margin");
  await row("On a lost file.").click();
  await thread("On a lost file.").getByText("Old.").waitFor();
  await row("On the branch.").click();
  await thread("On the branch.").waitFor();
  await row("Bo: Look").click();
  await thread("Look").waitFor();
  expect(await row("Done already.").count()).toBe(0);
  await command("Margin: Show Resolved Threads");
  await row("Done already.").waitFor();
  await act(row("Done already."), "Reopen");
  await eventually(() => library.list()).toHaveLength(4);
  await row("Review requested: other").click();
  await eventually(text).toContain("run();");
});

test("commands comment on the file and the branch, copy the threads, give a verdict and sync", async () => {
  const { repo, library } = await scene();
  const remote = repo.remote();
  repo.git("switch", "--quiet", "--create", "topic");
  repo.write("code.js", "run();\n");
  repo.commit();
  const { page, open, command, pick, notice } = await openWorkbench(repo);
  const answer = async (prompt, words) => {
    await page.locator(".quick-input-message", { hasText: prompt }).waitFor();
    await page.keyboard.type(`${words}\n`);
  };
  await open("doc.md");
  await command("Margin: Comment on File");
  await answer("the whole file", "File.");
  await eventually(() => library.list()).toMatchObject([{ documentId: "doc.md", body: "File.", location: null }]);
  await command("Margin: Comment on Branch");
  await answer("the branch", "Branch.");
  await eventually(async () => (await library.list()).map(({ documentId }) => documentId)).toContain(".");

  await command("Margin: Copy Open Threads");
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe((await library.context()).markdown);
  await command("Margin: Approve or Request Changes");
  await page.getByText("Your verdict on this branch").waitFor();
  await pick("Request changes");
  await answer("What should change?", "--not yet");
  await eventually(async () => (await library.review()).verdicts).toMatchObject([{ body: "--not yet" }]);
  await command("Margin: Sync Comments");
  await notice("--set-upstream").getByRole("button", { name: "Publish Branch" }).click();
  await notice("--all").getByRole("button", { name: "Push Code Too" }).click();
  await eventually(() => remote.git("branch", "--list", "topic")).toContain("topic");
});

test("in the side layout a fetch shows comments, and a sync says what it holds", async () => {
  const { repo, library } = await scene();
  await library.init({ layout: "side" });
  const remote = repo.remote();
  await library.sync();
  const other = remote.clone("bo");
  const theirs = await other.open();
  await theirs.add({ document: "doc.md", quote: "three", body: "Fetched.", ...AS_BO });
  await theirs.sync();
  const { open, thread, command, notice } = await openWorkbench(repo);
  await open("doc.md");
  repo.git("fetch", "--quiet");
  await thread("Fetched.").waitFor();

  repo.git("switch", "--quiet", "--create", "unpublished");
  await library.add({ document: "doc.md", line: 5, body: "Held." });
  await command("Margin: Sync Comments");
  await notice("Held back 1 comment").getByRole("button", { name: "Send Anyway" }).click();
  await notice("Sent 1 comment. Comments are in step").waitFor();
});

test("in a workspace that is not trusted, it does nothing", async () => {
  const { repo, library } = await scene();
  await library.add({ document: "doc.md", quote: "three", body: "Hidden." });
  const { page, thread } = await openWorkbench(repo, { isTrusted: false });
  await page.getByRole("button", { name: /^No, I don't trust/ }).click();
  await page.locator(".explorer-folders-view").getByText("doc.md").click();
  await page.waitForTimeout(5000);
  expect([await thread("Hidden.").count(), repo.exists(".git/margin/vscode")]).toEqual([0, false]);
  await page.locator(".statusbar").getByText("Restricted Mode").click();
  await page
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await page.locator(".tab", { hasText: "doc.md" }).click();
  await thread("Hidden.").waitFor();
});

test.runIf(process.env.MARGIN_SCREENSHOT)("the picture in the docs", async () => {
  const document = "docs/retries.md";
  const { repo, library } = await scene({
    [document]: [
      "# Retries\n",
      "A failed request is tried again, and the client gives up after three attempts.\n",
      "It waits one second between attempts.\n",
      "Only requests that are safe to repeat are retried.\n",
    ].join("\n"),
    "src/client.js": "export const ATTEMPTS = 3;\n",
  });
  repo.git("switch", "--quiet", "--create", "retries");
  const { id } = await library.add({ document, quote: "three attempts", body: "Does the first one count?", ...AS_BO });
  await library.reply({ id, body: "Yes: one request and **two** retries." });
  const suggest = "twice as long after each attempt";
  const body = `@${ADA.id} a fixed wait makes all clients come back at once.`;
  await library.add({ document, quote: "one second between attempts", suggest, body, ...AS_BO });
  await library.add({ document: "src/client.js", line: 1, body: "Make this an option?", ...AS_BO });
  const { page, open, command, row, thread } = await openWorkbench(repo, { viewport: { width: 1200, height: 760 } });
  await open(document);
  await thread("a fixed wait").waitFor();
  await command("View: Show Margin");
  await row("Bo: @").waitFor();
  await page.waitForTimeout(2000);
  await page.screenshot({ path: join(PROJECT, "docs/images/vscode.png") });
});

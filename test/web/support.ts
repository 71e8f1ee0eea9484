import { afterAll, test as anyTest, onTestFinished, expect as plainExpect } from "vitest";
import { findChromium, launchChromium, NO_CHROMIUM } from "../../bench/support/chromium.ts";
import { serve } from "../server/support.ts";

const TIMEOUT = 20_000;
const isSkipped = !findChromium() && !process.env.CI;
if (isSkipped) process.stderr.write(`Skipping browser tests: ${NO_CHROMIUM}.\n`);

export const test = anyTest.skipIf(isSkipped);

let launched: ReturnType<typeof launchChromium> | undefined;
afterAll(async () => (await launched)?.close());

export function eventually(read) {
  return plainExpect.poll(read, { timeout: TIMEOUT, interval: 25 });
}

/** Serves a repository and opens a document in a fresh browser profile. An uncaught error in the page fails the test. */
export async function openPage(repo, document, options = {}) {
  launched ??= launchChromium();
  const [server, library, browser] = await Promise.all([serve(repo, { document }), repo.open(), launched]);
  const context = await browser.newContext({
    viewport: { width: 1360, height: 860 },
    reducedMotion: "reduce",
    permissions: ["clipboard-read", "clipboard-write"],
    ...options,
  });
  context.setDefaultTimeout(TIMEOUT);
  const errors = [];
  context.on("weberror", (error) => errors.push(error.error().stack));
  onTestFinished(async () => {
    await context.close();
    plainExpect(errors).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(server.url);
  await page.locator(".document").waitFor();
  return { page, server, library, ...toolsFor(page) };
}

function toolsFor(page) {
  /** Where the first and last letters of some text in the document are in the window. */
  const find = (words) =>
    page.evaluate((words) => {
      const walker = document.createTreeWalker(document.querySelector(".document"), NodeFilter.SHOW_TEXT);
      const letters = [];
      while (walker.nextNode())
        for (let at = 0; at < walker.currentNode.length; at++) letters.push([walker.currentNode, at]);
      const first = letters
        .map(([node, at]) => node.data[at])
        .join("")
        .indexOf(words);
      if (first < 0) throw new Error(`'${words}' is not on the page`);
      const [start, end] = [letters[first], letters[first + words.length - 1]].map(([node, at]) => {
        const range = new Range();
        range.setStart(node, at);
        range.setEnd(node, at + 1);
        return range.getBoundingClientRect();
      });
      return { start: [start.left + 1, start.top + start.height / 2], end: [end.right - 1, end.top + end.height / 2] };
    }, words);
  return {
    find,
    /** Drags the mouse from the start of one text to the end of another. */
    async select(from, to = from) {
      await page.mouse.move(...(await find(from)).start);
      await page.mouse.down();
      await page.mouse.move(...(await find(to)).end, { steps: 2 });
      await page.mouse.up();
    },
    async write(body) {
      await page.keyboard.type(body);
      await page.keyboard.press("Control+Enter");
      await page.locator(".composer").waitFor({ state: "detached" });
      await page.locator(".card.active .message").first().waitFor();
    },
    button: (name) => page.getByRole("button", { name, exact: true }),
    card: (text) => page.locator(".card", { hasText: text }),
    highlighted: (layer) => page.evaluate((layer) => [...CSS.highlights.get(layer)].map(String), layer),
  };
}

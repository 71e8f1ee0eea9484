import axe from "axe-core";
import { test as anyTest, onTestFinished, expect as plainExpect } from "vitest";
import { findChromium, launchChromium, NO_CHROMIUM } from "../../bench/support/chromium.ts";
import { serve } from "../server/support.ts";

const TIMEOUT = 20_000;
const VIEWPORT = { width: 1360, height: 860 };
const COLOUR_RULES = ["color-contrast", "link-in-text-block"];
const isSkipped = !findChromium() && !process.env.CI;
if (isSkipped) process.stderr.write(`Skipping browser tests: ${NO_CHROMIUM}.\n`);

let launched: ReturnType<typeof launchChromium> | undefined;
let sharedContext: ReturnType<typeof newContext> | undefined;

/** The files that one worker runs share its browser. */
export const test = anyTest
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads what a fixture needs from this pattern.
  .extend("browser", { scope: "worker", auto: true }, ({}, { onCleanup }) =>
    onCleanup(async () => (await launched)?.close()),
  )
  .skipIf(isSkipped);

async function newContext(options = {}) {
  launched ??= launchChromium();
  const settings = { reducedMotion: "reduce", permissions: ["clipboard-read", "clipboard-write"], ...options };
  const context = await (await launched).newContext({ viewport: VIEWPORT, ...settings });
  context.setDefaultTimeout(TIMEOUT);
  return context;
}

export function eventually(read) {
  return plainExpect.poll(read, { timeout: TIMEOUT, interval: 25 });
}

/**
 * Serves a repository and opens a document. An uncaught error in the page fails the test.
 * A window is slow to open, so tests share one; each has a port, and so a storage, of its own.
 */
export async function openPage(repo, document, { width = VIEWPORT.width, bypassCSP = false, ref = undefined } = {}) {
  sharedContext ??= newContext();
  const opening = bypassCSP ? newContext({ bypassCSP }) : sharedContext;
  const [server, library, context] = await Promise.all([serve(repo, { document, ref }), repo.open(), opening]);
  const earlier = context.pages();
  const page = await context.newPage();
  await Promise.all(earlier.map((tab) => tab.close()));
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.stack));
  onTestFinished(() => plainExpect(errors).toEqual([]));
  if (width !== VIEWPORT.width) await page.setViewportSize({ ...VIEWPORT, width });
  await page.goto(server.url);
  await page.locator(".document, .inbox").first().waitFor();
  return { page, server, library, ...toolsFor(page) };
}

function toolsFor(page) {
  /** Where the first and last letters of some text in the document are in the window. */
  const find = (words) =>
    page.evaluate((words) => {
      const letters = [];
      for (const text of document.querySelectorAll(".document")) {
        const walker = document.createTreeWalker(text, NodeFilter.SHOW_TEXT);
        while (walker.nextNode())
          for (let at = 0; at < walker.currentNode.length; at++) letters.push([walker.currentNode, at]);
      }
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
    async expectAccessible(state, colorSchemes = ["light", "dark"]) {
      if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
      for (const colorScheme of colorSchemes) {
        await page.emulateMedia({ colorScheme });
        // The themes differ only in colour.
        const options = { resultTypes: ["violations"], ...(colorScheme === "dark" && { runOnly: COLOUR_RULES }) };
        const violations = await page.evaluate(async (options) => (await window.axe.run(options)).violations, options);
        const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
        const found = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
        plainExpect(found, `${state} in ${colorScheme}`).toEqual([]);
      }
    },
    file: (path) => page.locator(`.file[data-path="${path}"]`),
    button: (name) => page.getByRole("button", { name, exact: true }),
    async fromMenu(name) {
      await page.locator(".card.active").getByLabel("More actions").first().click();
      await page.getByRole("button", { name, exact: true }).click();
    },
    card: (text) => page.locator(".card", { hasText: text }),
    highlighted: (layer) => page.evaluate((layer) => [...CSS.highlights.get(layer)].map(String), layer),
  };
}

import axe from "axe-core";
import { test as anyTest, onTestFailed, onTestFinished, expect as plainExpect } from "vitest";
import { findChromium, launchChromium, NO_CHROMIUM } from "../../bench/support/chromium.ts";
import { serve } from "../server/support.ts";

const TIMEOUT = 20_000;
const VIEWPORT = { width: 1360, height: 860 };
const COLOUR_RULES = ["color-contrast", "link-in-text-block"];
/** Chromium takes only the last such list, so this one must also hold what Playwright's turns off for these tests. */
const FEATURES_OFF = [
  // These would reach for the network.
  ...[
    "AimEnabled",
    "LensOverlay",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PreconnectToSearch",
  ],
  // Playwright needs these off to drive a page.
  ...["AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "PaintHolding"],
  ...["HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades"],
  // The address bar's menus take a second for each window, even headless.
  ...["WebUIOmniboxAimPopup", "WebUIOmniboxPopup"],
  // Without these, a tab keeps its process from one page to the next.
  ...["ProactivelySwapBrowsingInstance", "RenderDocument", "SpareRendererForSitePerProcess"],
];
/** Whatever else a later Chromium reaches for, it finds only the tests' servers. */
const NO_OTHER_HOST = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1";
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
  launched ??= launchChromium([`--disable-features=${FEATURES_OFF.join()}`, NO_OTHER_HOST]);
  const settings = { reducedMotion: "reduce", permissions: ["clipboard-read", "clipboard-write"], ...options };
  const context = await (await launched).newContext({ viewport: VIEWPORT, ...settings });
  context.setDefaultTimeout(TIMEOUT);
  return context;
}

/** A tab is slow to open, so a test takes over the last one's, with what that one set undone. */
async function sharedTab() {
  sharedContext ??= newContext();
  const context = await sharedContext;
  const [page = await context.newPage(), ...others] = context.pages();
  onTestFailed(() => page.close());
  await Promise.all([
    ...others.map((tab) => tab.close()),
    page.unrouteAll({ behavior: "ignoreErrors" }),
    page.emulateMedia({ colorScheme: "light" }),
    page.mouse.move(0, 0),
  ]);
  return page;
}

async function tabWithoutPolicy() {
  const context = await newContext({ bypassCSP: true });
  onTestFinished(() => context.close());
  return context.newPage();
}

export function eventually(read) {
  return plainExpect.poll(read, { timeout: TIMEOUT, interval: 25 });
}

/**
 * Serves a repository and opens a document. An uncaught error in the page fails the test.
 * Each test has a port, and so a storage, of its own.
 */
export async function openPage(repo, document, { width = VIEWPORT.width, bypassCSP = false, ref = undefined } = {}) {
  const opening = bypassCSP ? tabWithoutPolicy() : sharedTab();
  const [server, library, page] = await Promise.all([serve(repo, { document, ref }), repo.open(), opening]);
  const errors = [];
  page.removeAllListeners("pageerror");
  page.on("pageerror", (error) => errors.push(error.stack));
  onTestFinished(() => plainExpect(errors).toEqual([]));
  if (width !== page.viewportSize().width) await page.setViewportSize({ ...VIEWPORT, width });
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

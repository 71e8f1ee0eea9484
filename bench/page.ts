// How soon the page is usable: a 100 KB document with 300 threads, from the request to the first frame with every card.
// The server parses the document before it prints the URL, so that time is reported too.
import type { BrowserContext } from "playwright-core";
import { launchChromium } from "./support/chromium.ts";
import { untilDrawn } from "./support/frames.ts";
import { commentedRepository, documentPath } from "./support/repository.ts";
import { serve } from "./support/serve.ts";
import { median, timeBareNode } from "./support/timing.ts";

const THREADS = 300;
const RUNS = 7;
const TARGET_MS = 1000;

/** A new server and a new tab, so that nothing but the disk is warm. */
async function measure(context: BrowserContext, root: string): Promise<Record<string, number>> {
  const page = await context.newPage();
  const start = performance.now();
  const server = await serve(root, documentPath(0));
  const startUp = performance.now() - start;
  try {
    await page.addInitScript(`window.usable = ${untilDrawn(`.card:nth-child(${THREADS})`)}`);
    await page.goto(server.url);
    const usable = Number(await page.evaluate("window.usable"));
    const afterKey = async (key: string, selector: string): Promise<number> => {
      const start = Number(await page.evaluate("performance.now()"));
      await page.keyboard.press(key);
      return Number(await page.evaluate(untilDrawn(selector))) - start;
    };
    return {
      "start to URL": startUp,
      "load to usable": usable,
      "next thread": await afterKey("j", ".card.active"),
      "begin a reply": await afterKey("r", "textarea"),
    };
  } finally {
    await page.close();
    server.stop();
  }
}

const root = commentedRepository({ documents: 1, bytesEach: 100 * 1024, comments: THREADS });
const browser = await launchChromium();
const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
// A new window is busy with itself for a while, and this tab keeps it open between runs.
await (await context.newPage()).waitForTimeout(3000);
const runs: Record<string, number>[] = [];
const bare: number[] = [];
for (let run = 0; run < RUNS; run++) {
  bare.push(timeBareNode());
  runs.push(await measure(context, root));
}
await browser.close();

console.log(
  `100 KB, ${THREADS} threads; median of ${RUNS}. Target: usable in ${TARGET_MS} ms. node -e 0: ${median(bare).toFixed(0)} ms`,
);
for (const name of Object.keys(runs[0] ?? {})) {
  const time = median(runs.map((run) => run[name] ?? Number.NaN));
  console.log(
    `${name.padEnd(16)}${time.toFixed(0).padStart(6)} ms${(time / median(bare)).toFixed(1).padStart(7)} × node`,
  );
}

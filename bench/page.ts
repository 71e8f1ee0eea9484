// How soon the page is usable: a 100 KB document with 300 threads, from the request to the first frame with every card.
// The server parses the document before it prints the URL, so that time is reported too.
import type { BrowserContext } from "playwright-core";
import { measureInChromium } from "./support/chromium.ts";
import { untilDrawn } from "./support/frames.ts";
import { commentedRepository, documentPath } from "./support/repository.ts";
import { serve } from "./support/serve.ts";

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
const { figures, bareNode } = await measureInChromium(RUNS, (context) => measure(context, root));

console.log(
  `100 KB, ${THREADS} threads; median of ${RUNS}. Target: usable in ${TARGET_MS} ms. node -e 0: ${bareNode.toFixed(0)} ms`,
);
for (const [name, time] of figures) {
  console.log(`${name.padEnd(16)}${time.toFixed(0).padStart(6)} ms${(time / bareNode).toFixed(1).padStart(7)} × node`);
}

// How soon a large change is usable in the page, and how it scrolls: 300 files and 20,000 changed lines, with 100 threads.
// `npx tsx bench/review-page.ts [FILES] [RUNS]`
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { BrowserContext } from "playwright-core";
import { measureInChromium } from "./support/chromium.ts";
import { type Frame, scrollFrames, untilDrawn } from "./support/frames.ts";
import { markdown, sentence, word } from "./support/prose.ts";
import { type Random, seededRandom } from "./support/random.ts";
import { commitAll, git, margin, scratchFolder } from "./support/repository.ts";
import { serve } from "./support/serve.ts";
import { median } from "./support/timing.ts";

const FILES = Number(process.argv[2] ?? 300);
const RUNS = Number(process.argv[3] ?? 5);
/** Each is a removed line and an added one. */
const EDITS_A_FILE = 34;
const TARGET_MS = 1500;
/** 6,000 pixels a second, which is a fast fling. */
const PIXELS_A_FRAME = 100;
const FRAMES = 600;

function code(random: Random): string {
  const statement = (): string => `  const ${word(random)} = await ${word(random)}(input, "${word(random)}", 42);\n`;
  const body = (): string => Array.from({ length: 12 }, statement).join("");
  return Array.from(
    { length: 20 },
    (_, index) => `export async function step${index}(input: Input) {\n${body()}}\n`,
  ).join("\n");
}

/** Changes the last word of some lines, in runs of four. */
function edit(text: string): string {
  let [seen, edits] = [0, 0];
  return text.replace(/[a-z]+(?=[^a-z\n]*$)/gm, (last) =>
    seen++ % 12 < 4 && edits++ < EDITS_A_FILE ? `${last}x` : last,
  );
}

/** One file in ten is Markdown, and one in three has a thread. */
function changedRepository(): string {
  const [root, random] = [scratchFolder(), seededRandom(FILES)];
  const files = Array.from({ length: FILES }, (_, index) => {
    const name = `src/part-${Math.floor(index / 20)}/file-${index}`;
    return index % 10 === 9
      ? { path: `${name}.md`, text: markdown(random, 16_000) }
      : { path: `${name}.ts`, text: code(random) };
  });
  const commit = (change: (text: string) => string): void => {
    for (const { path, text } of files) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), change(text));
    }
    commitAll(root);
  };
  git(root, "init", "--quiet");
  commit(String);
  git(root, "switch", "--quiet", "--create", "topic");
  commit(edit);
  const additions = files
    .filter((_, index) => index % 3 === 0)
    .map(({ path }) => JSON.stringify({ op: "add", document: path, line: 3, body: sentence(random) }));
  margin(root, ["batch"], additions.join("\n"));
  return root;
}

/** A new server and a new tab, so that nothing but the disk is warm. */
async function measure(context: BrowserContext, root: string): Promise<Record<string, number>> {
  const [page, server] = [await context.newPage(), await serve(root)];
  try {
    await page.addInitScript(`window.usable = ${untilDrawn(".diff .row")}`);
    await page.goto(`${server.url}&view=changes`);
    const usable = Number(await page.evaluate("window.usable"));
    await page.waitForTimeout(1000);
    const frames: Frame[] = await page.evaluate(scrollFrames(PIXELS_A_FRAME, FRAMES));
    const times = frames.map(({ milliseconds }) => milliseconds).sort((a, b) => a - b);
    const jump = `(() => {
      const start = performance.now();
      [...document.querySelectorAll(".tree a")].at(-1).click();
      return ${untilDrawn(".file:last-child .page")}.then((end) => end - start);
    })()`;
    return {
      "load to usable, ms": usable,
      "median frame, ms": median(times),
      "95th percentile, ms": times[Math.floor(times.length * 0.95)] ?? Number.NaN,
      "longest frame, ms": times.at(-1) ?? Number.NaN,
      "frames without text, %": (100 * frames.filter(({ isWaiting }) => isWaiting).length) / frames.length,
      "to the last file, ms": Number(await page.evaluate(jump)),
    };
  } finally {
    await page.close();
    server.stop();
  }
}

const root = changedRepository();
const { figures, bareNode } = await measureInChromium(RUNS, (context) => measure(context, root));

console.log(git(root, "diff", "--shortstat", "main", "topic").trim());
console.log(`Median of ${RUNS}. Target: usable in ${TARGET_MS} ms. node -e 0: ${bareNode.toFixed(0)} ms`);
for (const [name, figure] of figures) {
  console.log(`${name.padEnd(24)}${figure.toFixed(0).padStart(6)}`);
}

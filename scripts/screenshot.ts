// Makes the pictures in docs/images from sample repositories. Run `npm run build`, then `npx tsx scripts/screenshot.ts`.
import { fileURLToPath } from "node:url";
import type { Page } from "playwright-core";
import { launchChromium } from "../bench/support/chromium.ts";
import { serve } from "../bench/support/serve.ts";
import { sampleChange, sampleRepository } from "./screenshot/sample.ts";

const browser = await launchChromium();

async function take(name: string, root: string, arrange: (page: Page) => Promise<void>): Promise<void> {
  const server = await serve(root, "docs/retries.md");
  try {
    const page = await browser.newPage({
      viewport: { width: 1360, height: 1020 },
      deviceScaleFactor: 1.5,
      reducedMotion: "reduce",
    });
    await page.goto(server.url);
    await page.getByText("uncommitted").waitFor();
    await arrange(page);
    await page.mouse.move(0, 0);
    await page.screenshot({ path: fileURLToPath(new URL(`../docs/images/${name}.png`, import.meta.url)) });
  } finally {
    server.stop();
  }
}

try {
  await take("serve", sampleRepository(), (page) => page.getByText("Is five enough?").click());
  await take("review", sampleChange(), async (page) => {
    await page.keyboard.press("g");
    await page.locator(".diff .word").waitFor();
    await page.locator(".file").getByLabel("Viewed").first().check();
    await page.getByText("The table says less.").click();
    await page.getByText("Apply suggestion").waitFor();
    await page.evaluate("scrollTo(0, 0)");
  });
} finally {
  await browser.close();
}

// Makes docs/images/serve.png from a sample repository. Run `npm run build`, then `npx tsx scripts/screenshot.ts`.
import { fileURLToPath } from "node:url";
import { launchChromium } from "../bench/support/chromium.ts";
import { serve } from "../bench/support/serve.ts";
import { sampleRepository } from "./screenshot/sample.ts";

const server = await serve(sampleRepository(), "docs/retries.md");
const browser = await launchChromium();
try {
  const page = await browser.newPage({
    viewport: { width: 1360, height: 1020 },
    deviceScaleFactor: 1.5,
    reducedMotion: "reduce",
  });
  await page.goto(server.url);
  await page.getByText("Is five enough?").click();
  await page.getByText("uncommitted").waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: fileURLToPath(new URL("../docs/images/serve.png", import.meta.url)) });
} finally {
  await browser.close();
  server.stop();
}

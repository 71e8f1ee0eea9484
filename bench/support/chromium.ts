import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContext, chromium } from "playwright-core";
import { median, timeBareNode } from "./timing.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

export const NO_CHROMIUM = `no Chromium: put one of ${NAMES.join(", ")} on the PATH, or set MARGIN_CHROMIUM to its path`;

export function findChromium(): string | undefined {
  const { MARGIN_CHROMIUM: named, PATH = "" } = process.env;
  return named || NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);
}

/** Headless, with a new profile, and with no traffic of its own. */
export function launchChromium(flags: readonly string[] = []): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(NO_CHROMIUM);
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  return chromium.launch({ executablePath, args: [...quiet, "--disable-gpu", "--no-first-run", ...flags] });
}

/** The median of each figure over some runs, and that of `node -e 0` between them. */
export async function measureInChromium(
  count: number,
  measure: (context: BrowserContext) => Promise<Record<string, number>>,
): Promise<{ figures: [name: string, median: number][]; bareNode: number }> {
  const browser = await launchChromium();
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  // A new window is busy with itself for a while, and this tab keeps it open between runs.
  await (await context.newPage()).waitForTimeout(3000);
  const runs: Record<string, number>[] = [];
  const bare: number[] = [];
  for (let run = 0; run < count; run++) {
    bare.push(timeBareNode());
    runs.push(await measure(context));
  }
  await browser.close();
  const medianOf = (name: string): number => median(runs.map((run) => run[name] ?? Number.NaN));
  return { figures: Object.keys(runs[0] ?? {}).map((name) => [name, medianOf(name)]), bareNode: median(bare) };
}

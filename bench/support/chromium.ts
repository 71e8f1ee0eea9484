import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

export const NO_CHROMIUM = `no Chromium: put one of ${NAMES.join(", ")} on the PATH, or set MARGIN_CHROMIUM to its path`;

export function findChromium(): string | undefined {
  const { MARGIN_CHROMIUM: named, PATH = "" } = process.env;
  return named || NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);
}

/** Headless, with a new profile, and with no traffic of its own. */
export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(NO_CHROMIUM);
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  return chromium.launch({ executablePath, args: [...quiet, "--disable-gpu", "--no-first-run"] });
}

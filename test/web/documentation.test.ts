import { expect } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { eventually, openPage, test } from "./support.ts";

const MANUAL = `---
title: The manual
---

It costs $n^2$ steps.

\`\`\`mermaid
flowchart LR
  Write --> Review
\`\`\`

> [!WARNING]
> Mind the gap.

::: tip Shortcut
Take it.
:::

## Caching {#cache}

שלום עולם.

> [!NOTE]
> הערה.
`;

test("documentation shows as it was meant, and only a document that needs a library loads it", async () => {
  const repo = createRepo({ "plain.md": "[Manual](manual.md)\n", "manual.md": MANUAL });
  const { page, server } = await openPage(repo, "plain.md");
  const loaded = () => page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  expect((await loaded()).filter((url) => /math|mermaid|views/.test(url))).toEqual([]);
  expect((await loaded()).filter((url) => url.endsWith(".js")).length).toBeLessThanOrEqual(3);
  await page.locator(".prose a").click();
  await page.locator(".math-inline .katex").waitFor();
  await eventually(() => page.locator(".diagram img").evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  expect(await page.locator(".front-matter-title, .callout-title").allTextContents()).toEqual([
    "The manual",
    "Warning",
    "Shortcut",
    "Note",
  ]);
  expect(await page.locator("h2#user-content-cache").textContent()).not.toContain("{");
  expect(await page.locator(".prose > :dir(rtl)").allTextContents()).toEqual(["שלום עולם.", "Noteהערה."]);
  const urls = await loaded();
  expect(urls.filter((url) => /math|mermaid/.test(url))).not.toEqual([]);
  expect(urls.filter((url) => !url.startsWith(`http://127.0.0.1:${server.port}/`))).toEqual([]);
});

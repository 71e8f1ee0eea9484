import { expect } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { eventually, openPage, test } from "./support.ts";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><script>window.ran = true</script></svg>';

test("images, relative links, the outline and the back button work", async () => {
  const repo = createRepo({
    "docs/a.md":
      "# A\n\n![logo](../img/my%20logo.svg)\n\n<details><summary>More</summary>\n\nInside.\n\n</details>\n\n[onward](b.md#far-away) [folder](/docs/sub/)\n",
    "docs/b.md": `# B\n\n${"Filler.\n\n".repeat(60)}## Far away\n`,
    "docs/sub/README.md": "# Sub\n",
    "img/my logo.svg": SVG,
  });
  const { page } = await openPage(repo, "docs/a.md");
  await eventually(() => page.getByAltText("logo").evaluate((image) => image.naturalWidth)).toBe(40);
  expect(await page.locator("details p").textContent()).toBe("Inside.");
  await page.getByRole("link", { name: "onward" }).click();
  await eventually(() => page.evaluate(() => scrollY)).toBeGreaterThan(1000);
  await page.getByLabel("Outline").getByRole("link", { name: "B", exact: true }).click();
  await eventually(() => page.evaluate(() => scrollY)).toBeLessThan(50);
  await page.evaluate(() => history.go(-2));
  await page.getByRole("link", { name: "folder" }).click();
  await eventually(() => page.title()).toBe("docs/sub/README.md · margin");
});

const SCRIPTS = `<script>window.ran = true</script>

<img src="missing.png" onerror="window.ran = true"> <svg onload="window.ran = true"></svg>

<iframe srcdoc="<script>parent.ran = true</script>"></iframe><style>body { display: none }</style>

[one](javascript:window.ran=true) <a href=" JaVa&#9;Script:window.ran=true" onclick="window.ran = true">two</a>
<a href="java\tscript:window.ran=true">three</a> ![remote](https://example.invalid/pixel.png) ![own](own.svg)
`;

test("script in a document or a body does not run, even without the policy", async () => {
  const repo = createRepo({ "guide.md": SCRIPTS, "own.svg": SVG });
  await (await repo.open()).add({
    document: "guide.md",
    body: SCRIPTS,
    authorId: "x",
    authorName: "<img src=x onerror=ran=true>",
  });
  const { page, server } = await openPage(repo, "guide.md", { bypassCSP: true });
  expect(await page.locator(".prose").count()).toBe(2);
  expect(
    await page.locator(".prose :is(script, iframe, style, svg, [onerror], [onclick], img[src^=http])").count(),
  ).toBe(0);
  const protocols = await page.locator(".prose a[href]").evaluateAll((links) => links.map(({ protocol }) => protocol));
  expect(protocols.filter((protocol) => protocol !== "http:")).toEqual([]);
  for (const name of ["one", "three"]) await page.locator(".document a", { hasText: name }).click();
  expect(await page.evaluate(() => window.ran)).toBeUndefined();

  const tab = await page.context().browser().newPage();
  await tab.goto(`http://127.0.0.1:${server.port}/api/page/image?path=own.svg&token=${server.token}`);
  expect(await tab.evaluate(() => [document.documentElement.localName, window.ran])).toEqual(["svg", undefined]);
  await tab.close();
});

const RICH =
  "# Guide\n\nThe quick brown fox [jumps](guide.md) over the lazy dog.\n\n## Tasks\n\n- [x] Pack my box\n\n| A |\n|---|\n| b |\n\n```js\nconst a = f('b', 1); // c\n```\n";

test.each([
  [1360, ["light", "dark"]],
  [390, ["light"]],
])("axe finds nothing serious at %i pixels in %j", async (width, colorSchemes) => {
  const repo = createRepo({ "guide.md": `${RICH}\nSphinx of black quartz.\n`, "a.js": "const a = f('b', 1); // c\n" });
  const library = await repo.open();
  const add = (input) => library.add({ document: "guide.md", body: "Some `words`", ...input });
  await add({ quote: "quick brown fox jumps over the lazy dog", tag: "spec", kind: "request" });
  await add({ quote: "Sphinx of black quartz" });
  await add({ quote: "my box", suggest: "my bag" });
  await library.resolve({ id: (await add({ quote: "Tasks" })).id, body: "Done" });
  repo.write("guide.md", RICH.replace("brown", "red"));
  repo.write("a.js", "const a = g('b', 2); // d\n");
  const { page, expectAccessible } = await openPage(repo, "guide.md", { width });
  const states = { "4jr": ".composer", "\x1b\x1b?": ".shortcuts", "\x1b/words": ".result", "\x1bg": ".diff" };
  for (const [keys, shown] of Object.entries(states)) {
    for (const key of keys) await page.keyboard.press(key === "\x1b" ? "Escape" : key);
    await page.locator(shown).first().waitFor();
    await expectAccessible(shown, colorSchemes);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
  }
});

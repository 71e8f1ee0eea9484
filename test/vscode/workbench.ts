import { spawn } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { launchChromium } from "../../bench/support/chromium.ts";
import { succeeded } from "../support/sandbox.ts";

const CODE_SERVER = join(process.env.MARGIN_CODE_SERVER, "node_modules/code-server/out/node/entry.js");
const TIMEOUT = 45_000;
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Light Modern",
  "workbench.reduceMotion": "on",
  "comments.openView": "never",
  "editor.minimap.enabled": false,
  "editor.cursorBlinking": "solid",
  "files.autoSave": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
};

export const eventually = (read) => expect.poll(read, { timeout: TIMEOUT, interval: 100 });

/** Installs the packed extension in a new VS Code, and opens a folder there. Its PATH has git, and neither Node nor margin. */
export async function openWorkbench(
  repo,
  { isTrusted = true, opensLinks = false, settings = {}, viewport = { width: 1360, height: 1000 } } = {},
) {
  const data = repo.sandbox.folder("code-server", {
    "User/settings.json": JSON.stringify({ ...SETTINGS, ...settings }),
  });
  const bin = repo.sandbox.folder("bin");
  succeeded(bin.run("sh", ["-c", 'ln -s "$(command -v git)" "$(command -v sh)" .']));
  const env = { EXTENSIONS_GALLERY: "{}", PATH: bin.dir };
  const flags = [CODE_SERVER, "--user-data-dir", data.dir, "--extensions-dir", data.path("extensions")];
  succeeded(data.run(process.execPath, [...flags, "--install-extension", process.env.MARGIN_VSIX], { env }));

  const quiet = ["--disable-telemetry", "--disable-update-check", "--disable-getting-started-override"];
  const trust = isTrusted ? ["--disable-workspace-trust"] : [];
  const server = spawn(
    process.execPath,
    [...flags, "--bind-addr", "127.0.0.1:0", "--auth", "none", ...quiet, ...trust],
    {
      env: { ...repo.sandbox.env, ...env },
      stdio: ["ignore", "pipe", "ignore"],
      detached: true,
    },
  );
  // Its extension host outlives it, so the whole group is ended.
  onTestFinished(() => void process.kill(-server.pid, "SIGKILL"));
  let output = "";
  server.stdout.on("data", (text) => {
    output += text;
  });
  await eventually(() => output).toMatch(/listening on http/);

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const context = await browser.newContext({ viewport, permissions: ["clipboard-read", "clipboard-write"] });
  context.setDefaultTimeout(TIMEOUT);
  const page = await context.newPage();
  // code-server turns a local address into one of its proxy, without path or query. Without that hook it opens as it is.
  if (opensLinks)
    await page.route("**/workbench.js", async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: (await response.text()).replace(",resolveExternalUri:", ",unused:") });
    });
  onTestFinished(async ({ task }) => {
    if (task.result?.state === "fail")
      await page.screenshot({ path: join(tmpdir(), `margin-vscode-line-${task.location?.line}.png`) });
  });
  await page.goto(`${/http:\/\/127\.0\.0\.1:\d+/.exec(output)[0]}/?folder=${encodeURIComponent(repo.dir)}`);
  await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
  return { page, ...toolsFor(page) };
}

function toolsFor(page) {
  const { keyboard } = page;
  const pick = async (words) => {
    await page.locator(".quick-input-list .monaco-list-row", { hasText: words }).first().click();
  };
  const quickOpen = async (text) => {
    await keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(text);
  };
  const editor = page.locator(
    ".editor-instance > .monaco-editor > .overflow-guard > .editor-scrollable > .lines-content > .view-lines",
  );
  const goTo = async (line, column = 1) => {
    await quickOpen(`:${line}:${column}`);
    await keyboard.press("Enter");
  };
  return {
    pick,
    goTo,
    async command(title) {
      await quickOpen(`>${title}`);
      await pick(title);
    },
    async open(path) {
      // The search for files needs ripgrep, which only an install script brings.
      for (const name of path.split("/"))
        await page.locator(".explorer-folders-view").getByText(name, { exact: true }).click();
      await page.locator(".comment-range-glyph").first().waitFor({ state: "attached" });
    },
    async select(line, column, characters) {
      await goTo(line, column);
      for (let count = 0; count < characters; count++) await keyboard.press("Shift+ArrowRight");
    },
    /** Types into a thread's comment box, which is opened if need be. */
    async write(thread, words) {
      const opener = thread.locator(".review-thread-reply-button");
      if (await opener.isVisible()) await opener.click();
      await thread.locator(".monaco-editor.focused").waitFor();
      await keyboard.insertText(words);
    },
    /** A button under a comment box. */
    press: (thread, label) => thread.locator(".monaco-button:visible", { hasText: new RegExp(`^${label}$`) }).click(),
    /** An icon above a thread or a comment, or beside a row. */
    async act(element, label) {
      await element.hover();
      await element.locator(`.action-label[aria-label="${label}"]`).first().click();
    },
    /** The middle of the comment gutter beside a line. */
    async gutter(line) {
      const number = await page.locator(".line-numbers").getByText(String(line), { exact: true }).boundingBox();
      return [number.x + number.width + 8, number.y + number.height / 2];
    },
    /** What the editor shows of its document. */
    text: async () => (await editor.textContent()).replaceAll("\u00a0", " "),
    thread: (words) => page.locator(".review-widget", { hasText: words }),
    /** The thread that has no comment yet. */
    newThread: page.locator(".review-widget:not(:has(.review-comment))"),
    row: (words) => page.locator(".sidebar .monaco-list-row", { hasText: words }),
    notice: (words) => page.locator(".notification-toast", { hasText: words }),
  };
}

import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { BO, createRepo, MARGIN, PROJECT, succeeded } from "../support/sandbox.ts";
import { eventually } from "./support.ts";

const TEXT = "# Foxes\n\nThe 🦊 quick **brown fox** jumps over the lazy dog.\n\nA 🦊 stops after three attempts.\n";
const LINE_ENDS = [
  ["LF", "\n"],
  ["CRLF", "\r\n"],
];
const EMACS = ["--batch", "--funcall", "package-initialize"];

function has(editor, program, args) {
  const works = spawnSync(program, args).status === 0;
  if (!works) process.stderr.write(`Skipping the tests in ${editor}, which is not installed.\n`);
  return works;
}

/** A repository with a comment and a suggestion, and the set-up from the docs that holds these words. */
async function scene(lineEnd, words, setUpPath = "set-up") {
  const repo = createRepo({ "doc.md": TEXT.replaceAll("\n", lineEnd) });
  const library = await repo.open({ author: BO });
  await library.add({ document: "doc.md", quote: "brown fox", body: "Which fox?" });
  await library.add({ document: "doc.md", quote: "three", suggest: "five" });
  const blocks = readFileSync(join(PROJECT, "docs/guides/editors.md"), "utf8").matchAll(/```\w+\n(.*?)```/gs);
  const home = repo.sandbox.folder("editor", {
    [setUpPath]: [...blocks].find(([, code]) => code.includes(words))[1],
    margin: `#!/bin/sh\nexec '${process.execPath}' '${MARGIN}' "$@"\n`,
  });
  chmodSync(home.path("margin"), 0o755);
  const env = { PATH: [home.dir, process.env.PATH].join(delimiter), LC_ALL: "C.UTF-8", XDG_CONFIG_HOME: home.dir };
  const expectOutcome = async (text) => {
    expect(repo.read("doc.md")).toBe(text.replace("three", "five").replaceAll("\n", lineEnd));
    expect(await library.list({ status: "all" })).toMatchObject([
      { body: "Which fox?", status: "resolved" },
      { body: "Rude to 🐕.", status: "open", author: { name: "Ada" }, location: { state: "exact", text: "lazy dog" } },
      { suggestion: "five", status: "resolved" },
    ]);
  };
  return { repo, env, setUp: home.path(setUpPath), expectOutcome };
}

test.runIf(process.env.CI || has("Neovim", "nvim", ["--version"])).each(LINE_ENDS)(
  "in Neovim a thread follows typing and is resolved, a comment is added and a suggestion applied, with %s",
  async (_, lineEnd) => {
    const isRecent = !/^NVIM v0\.(\d|10)\./.test(spawnSync("nvim", ["--version"]).stdout);
    const { repo, env, setUp, expectOutcome } = await scene(lineEnd, isRecent ? "vim.lsp.enable" : "start_client");
    const session = `luafile ${join(PROJECT, "test/lsp/neovim.lua")}`;
    const args = ["--headless", "--clean", "-n", "--cmd", `luafile ${setUp}`, "-c", session, "doc.md"];
    succeeded(await repo.start("nvim", args, { env, input: "" }).done);
    await expectOutcome(`New line.\n${TEXT.replace("quick", "🦝 é quick")}`);
  },
);

test.runIf(has("Emacs with Eglot", "emacs", [...EMACS, "--eval", "(require 'eglot)"]))(
  "the same in Emacs, with CRLF",
  async () => {
    const { repo, env, setUp, expectOutcome } = await scene("\r\n", "eglot-server-programs");
    const args = [...EMACS, "--load", setUp, "--load", join(PROJECT, "test/lsp/emacs.el")];
    succeeded(await repo.start("emacs", args, { env, input: "" }).done);
    await expectOutcome(TEXT.replace("quick", "quick 🦝 é"));
  },
);

// Helix has no headless mode, so it is typed into, and read from, a terminal that tmux holds.
test.runIf(has("Helix", "sh", ["-c", "hx --version && tmux -V"]))("the same in Helix, with CRLF", async () => {
  const { repo, env, expectOutcome } = await scene("\r\n", "[language-server.margin]", "helix/languages.toml");
  const socket = ["-u", "-S", join(repo.sandbox.root, "tmux")];
  const tmux = (...args) => succeeded(repo.run("tmux", [...socket, ...args], { env }));
  tmux("new-session", "-d", "-x", "200", "-y", "40", "hx", "doc.md");
  onTestFinished(() => void tmux("kill-session"));
  const screen = () => tmux("capture-pane", "-p");
  const see = (words) => eventually(screen).toMatch(words);
  const type = (...keys) => tmux("send-keys", ...keys);
  const act = async (words, title) => {
    type(`/${words}`, "Enter", "Space", "a");
    await see(title);
    const menu = screen().match(/(Apply|Reply to|Resolve|Dismiss|Reopen) Bo's|Comment on/g);
    type(
      ...menu
        .slice(
          0,
          menu.findIndex((item) => item.startsWith(title)),
        )
        .map(() => "Down"),
      "Enter",
    );
  };

  await see(/●.*brown fox/);
  // An escape with a key right after it would be read as Alt and that key.
  type("/quick", "Enter", "a 🦝 é", "Escape");
  await see(/NOR.*\[\+\]/);
  type("/brown", "Enter", "Space", "k");
  await see(/Bo · \d{4}/);
  await act("brown", "Resolve");
  await eventually(screen).not.toMatch(/●.*brown fox/);
  await act("lazy dog", "Comment on");
  await see(/NOR.*comment-/);
  type("iRude to 🐕.", "Escape");
  await see(/NOR.*comment-.*\[\+\]/);
  type(":write-buffer-close", "Enter");
  await see(/●.*lazy dog/);
  await act("three", "Apply");
  await see("after five attempts");
  await eventually(screen).not.toMatch(/●.*attempts/);
  type(":write", "Enter");
  await see("written");
  await expectOutcome(TEXT.replace("quick", "quick 🦝 é"));
});

// Two people comment on this project's README on two branches, and plain `git merge` joins what they wrote.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const project = fileURLToPath(new URL("..", import.meta.url));
if (!existsSync(join(project, "dist"))) {
  console.error("margin is not built yet. Run `npm ci` first.");
  process.exit(1);
}

const scratch = mkdtempSync(join(tmpdir(), "margin-demo-"));
const cwd = join(scratch, "repository");
// The reader's own git settings (hooks, signing, identity) must not reach the demo.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GIT|MARGIN)_/.test(name))),
  HOME: scratch,
  XDG_CONFIG_HOME: scratch,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_PAGER: "cat",
};
const useColour = process.stdout.isTTY && !process.env.NO_COLOR;

/** @type {(code: number, text: string) => string} */
const styled = (code, text) => (useColour ? `\x1b[${code}m${text}\x1b[0m` : text);

/** @type {(text: string) => void} */
const say = (text) => console.log(`\n${styled(36, `# ${text}`)}`);

/**
 * @param {["git" | "margin", ...string[]]} command
 * @param {"inherit" | "pipe"} output
 * @returns {string} what it printed, when that is piped
 */
function execute([name, ...args], output) {
  const [program, ...start] = name === "margin" ? [process.execPath, join(project, "bin", "margin.js")] : [name];
  const run = spawnSync(program, [...start, ...args], {
    cwd,
    env,
    stdio: ["ignore", output, "inherit"],
    encoding: "utf8",
  });
  if (run.error) throw run.error;
  if (run.status !== 0) throw new Error(`${name} ${args[0]} ended with ${run.status ?? run.signal}`);
  return run.stdout ?? "";
}

/** @param {["git" | "margin", ...string[]]} command */
function show(...command) {
  const words = command.map((word) => (/^[\w./-]+$/.test(word) ? word : `"${word}"`));
  console.log(styled(1, `$ ${words.join(" ")}`));
  execute(command, "inherit");
}

/** @param {string} name */
function become(name) {
  const identity = `[user]\nname = ${name}\nemail = ${name.toLowerCase()}@example.com\n`;
  writeFileSync(join(scratch, ".gitconfig"), `${identity}[init]\ndefaultBranch = main\n[maintenance]\nauto = false\n`);
}

/**
 * Comments on a passage of the README. Naming its line keeps it unambiguous when the README repeats the words.
 * @param {string} quote
 * @param {string} body
 */
function comment(quote, body) {
  const readme = readFileSync(join(cwd, "README.md"), "utf8");
  const [first, ...others] = readme.matchAll(new RegExp(quote.replaceAll(" ", "\\s+"), "g"));
  const lineAt = (/** @type {number} */ offset) => readme.slice(0, offset).split("\n").length;
  const lines = others.length > 0 ? ["--line", `${lineAt(first.index)}-${lineAt(first.index + first[0].length)}`] : [];
  show("margin", "add", "README.md", "--quote", quote, ...lines, "-m", body);
}

/** @param {string} message */
function commit(message) {
  show("git", "add", ".comments");
  show("git", "commit", "-q", "-m", message);
}

function play() {
  mkdirSync(cwd);
  copyFileSync(join(project, "README.md"), join(cwd, "README.md"));
  become("Ada");
  execute(["git", "init"], "pipe");
  execute(["git", "add", "README.md"], "pipe");
  execute(["git", "commit", "-m", "Add the README"], "pipe");

  say("In a temporary repository, Ada asks about a passage of the README.");
  comment("live in the repository", "Where exactly?");
  commit("Ask where comments live");
  const question = JSON.parse(execute(["margin", "list", "--json"], "pipe"))[0].id.slice(0, 6);

  say("On a branch, Bo answers and starts another thread.");
  become("Bo");
  show("git", "switch", "-q", "-c", "review");
  show("margin", "reply", question, "-m", "In .comments/, one log for each document.");
  comment("branches, merges and pull requests", "Rebases and cherry-picks too.");
  commit("Review the README");

  say("Meanwhile on main, Ada adds to the same thread, in the same file.");
  become("Ada");
  show("git", "switch", "-q", "main");
  show("margin", "reply", question, "-m", "And do I need a server?");
  commit("Ask about servers");

  say("Plain git joins the branches, and every comment is there.");
  show("git", "merge", "--no-edit", "review");
  show("margin", "list");
}

// Ctrl-C ends the running command; this process stays to clean up.
process.on("SIGINT", () => {});
try {
  play();
} catch (error) {
  console.error(`The demo stopped: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
}

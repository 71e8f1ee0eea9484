// npm runs this after `npm ci`, before `npm pack`, and when it installs from a git URL.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Output goes to standard error, because scripts read the name of the tarball from the output of `npm pack`.
 * @param {string} program
 * @param {string[]} args
 * @param {boolean} shell
 */
function run(program, args, shell = false) {
  const { error, status } = spawnSync(program, args, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const needed = Object.keys({ ...dependencies, ...devDependencies });

// In a global install from a git URL, npm prepares its clone without putting any dependency there.
if (!needed.every((name) => existsSync(join(root, "node_modules", name)))) {
  // The outer command's flags reach this one as variables, so each that matters is set again.
  const flags = ["--global=false", "--location=project", "--dry-run=false", "--include=dev", "--no-save"];
  // --ignore-scripts keeps npm from running this script again. On Windows, npm is a batch file and needs a shell.
  run("npm", ["install", ...flags, "--ignore-scripts", "--no-audit", "--no-fund"], process.platform === "win32");
}
run(process.execPath, [join(root, "scripts", "build.js")]);

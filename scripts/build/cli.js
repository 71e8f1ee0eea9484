import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { build } from "esbuild";
import { FOR_NODE, heavyPackages } from "./packages.js";

/** The commands that must feel instant. Each gets a bundle without the others' code, and `all` serves the rest. */
const QUICK_COMMANDS = ["add", "list", "show", "reply", "resolve", "check", "review", "search", "status", "sync"];

/** What the quick commands need only at times. Each is a script of its own, loaded on demand, and shares no state with them. */
const SHARED = {
  markdown: {
    contents: ["render", "parse", "unseen"].map((name) => `export * from "./lib/markdown/${name}.ts";`).join("\n"),
    serves: /markdown\/(?:render|parse|unseen)\.ts$/,
  },
  "simple-git": { contents: 'export * from "simple-git";', serves: /^simple-git$/ },
};

/** Stand-ins for what a package loads at once and we never use. Each saves a millisecond or two of every start. */
const LIGHTER = {
  // The other helpers load all of yargs' layout and translations.
  "yargs/helpers": 'export { default as Parser } from "yargs-parser";',
  // proper-lockfile calls nothing that this improves, and patching `fs` loads its streams.
  "graceful-fs": 'module.exports = require("node:fs");',
  // proper-lockfile's exit handler makes one assertion.
  "signal-exit: assert": 'exports.equal = (a, b, message) => a === b || require("node:assert").equal(a, b, message);',
};

/** @type {import("esbuild").Plugin} */
const lighter = {
  name: "lighter",
  setup(bundler) {
    bundler.onResolve({ filter: /^\w/, namespace: "file" }, ({ path, importer }) => {
      const name = [path, `${basename(dirname(importer))}: ${path}`].find((key) => Object.hasOwn(LIGHTER, key));
      return name === undefined ? undefined : { path: name, namespace: "lighter" };
    });
    bundler.onLoad({ filter: /./, namespace: "lighter" }, ({ path }) => ({ contents: LIGHTER[path], resolveDir: "." }));
  },
};

/**
 * Leaves out of a quick command's bundle what it never reaches, and refers to the shared scripts by name.
 * @param {string} command
 * @returns {import("esbuild").Plugin}
 */
function only(command) {
  return {
    name: "only",
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, kind }) => {
        const shared = Object.keys(SHARED).find((name) => SHARED[name].serves.test(path));
        if (shared && kind === "dynamic-import") return { path: `#${shared}`, external: true };
        const isOtherCommand =
          kind === "dynamic-import" && /\/commands\/|^\.\/help\.ts$/.test(path) && basename(path) !== `${command}.ts`;
        return isOtherCommand ? { path, external: true } : undefined;
      });
    },
  };
}

/**
 * A shared script takes the error class from the command's, or `instanceof` would fail between them.
 * @type {import("esbuild").Plugin}
 */
const commandsErrors = {
  name: "commands-errors",
  setup: (bundler) => bundler.onResolve({ filter: /model\/errors\.ts$/ }, () => ({ path: "#command", external: true })),
};

/**
 * One script for the launcher.
 * @param {string} name
 * @param {string} contents The source of its entry.
 * @param {import("esbuild").Plugin[]} plugins
 * @returns {Promise<{ text: string, metafile: import("esbuild").Metafile }>}
 */
async function buildScript(name, contents, plugins = []) {
  const { outputFiles, metafile } = await build({
    ...FOR_NODE,
    stdin: { contents, resolveDir: "." },
    write: false,
    external: ["chokidar"],
    plugins: [lighter, heavyPackages("./packages"), ...plugins],
    minifyWhitespace: true,
    minifySyntax: true,
    legalComments: "none",
    lineLimit: 200,
    // A script from the cache cannot import(). `require` loads modules too, since Node 20.19.
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "scriptUrl" },
    banner: { js: '(function (module, require, scriptUrl) { "use strict";' },
    footer: { js: "})" },
  });
  // esbuild leaves other characters in regular expressions, and ASCII is the quickest to read.
  const text = outputFiles[0].text.replace(
    /[^\0-\x7f]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(`dist/cli/${name}.js`, text);
  return { text, metafile };
}

/**
 * Builds the merge driver, the command line's scripts, and the launcher that starts them from a code cache.
 * @returns {Promise<import("esbuild").Metafile[]>}
 */
export async function buildPrograms() {
  mkdirSync("dist/cli", { recursive: true });
  const start = 'export * from "./lib/cli/start.ts";';
  const scripts = await Promise.all([
    buildScript("all", start),
    ...QUICK_COMMANDS.map((command) => buildScript(command, start, [only(command)])),
    ...Object.entries(SHARED).map(([name, { contents }]) => buildScript(name, contents, [commandsErrors])),
  ]);
  const hash = createHash("sha1")
    .update(scripts.map(({ text }) => text).join())
    .digest("hex")
    .slice(0, 12);
  const define = { BUILD_HASH: JSON.stringify(hash), QUICK_COMMANDS: JSON.stringify(QUICK_COMMANDS) };
  await build({ ...FOR_NODE, entryPoints: ["lib/cli/launch.ts"], outfile: "dist/launch.cjs", define });
  await build({ ...FOR_NODE, entryPoints: ["merge-driver/main.ts"], outfile: "dist/merge-driver.cjs" });
  return scripts.map(({ metafile }) => metafile);
}

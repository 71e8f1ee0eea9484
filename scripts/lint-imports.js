// Fails when an import points up the order of rooms. Biome's own rule would need the whole list again for each room.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** Lowest first. A file may import from its own room and from the rows above it here, but not from its row. */
const ROOMS = [
  ["lib/model"],
  ["lib/text", "lib/selectors", "lib/store", "lib/git", "merge-driver"],
  ["lib/markdown"],
  ["lib/markdown/markup", "lib/anchor/document"],
  ["lib/anchor/compare"],
  ["lib/anchor/find"],
  ["lib/anchor/describe"],
  ["lib/core"],
  ["lib/core/read", "lib/core/github"],
  ["lib/core/tasks"],
  ["lib/core/tracking"],
  ["lib/core/results"],
  ["lib/core/query"],
  ["lib/core/write"],
  ["lib/core/select"],
  ["lib/core/suggestions"],
  ["lib/core/live"],
  ["lib/core/sharing"],
  ["lib/core/review"],
  ["lib/core/checks"],
  ["lib/core/operations"],
  ["lib/exchange/common"],
  ["lib/exchange/import", "lib/exchange/export", "lib/exchange/github"],
  ["lib"],
  ["lib/mcp", "lib/server", "lib/lsp"],
  ["lib/cli", "lib/web"],
];

/** What some rooms may not import although it lies below them. */
const BANS = [
  {
    from: /^lib\/(?:model|text|selectors|markdown|anchor|web)\//,
    to: /^(?:node:|lib\/(?:store|git)\/)/,
    reason: "this room is pure",
  },
  { from: /^lib\/(?:cli|mcp|server|lsp)\//, to: /^lib\/(?:store|git)\//, reason: "a face works through lib/core" },
  { from: /^lib\/web\//, to: /^lib\/(?:mcp|lsp)\//, reason: "the page talks to the server alone" },
  { from: /^(?!lib\/git\/)/, to: /^simple-git$/, reason: "only lib/git runs git" },
  { from: /^merge-driver\//, to: /^(?!node:|lib\/model\/)/, reason: "git starts the driver for every log" },
];

const IMPORT = /(?:\bfrom |\bimport\(\s*|^import )"([^"]+)"/gm;
const RANKS = new Map(ROOMS.flatMap((row, rank) => row.map((room) => [room, rank])));

/**
 * @param {string} path
 * @returns {string}
 */
function roomOf(path) {
  return RANKS.has(path) || path === "." ? path : roomOf(posix.dirname(path));
}

/**
 * @param {string} file
 * @param {string} target A path from the project's root, or a package's name.
 * @returns {string | undefined}
 */
function objectionTo(file, target) {
  const [own, other] = [roomOf(file), roomOf(target)];
  if (own !== other && (RANKS.get(other) ?? -1) >= (RANKS.get(own) ?? 0)) return `${other} is not below ${own}`;
  return BANS.find(({ from, to }) => from.test(file) && to.test(target))?.reason;
}

const files = ["lib", "merge-driver"]
  .flatMap((top) => readdirSync(top, { recursive: true }).map((name) => `${top}/${name}`.replaceAll("\\", "/")))
  .filter((file) => /\.tsx?$/.test(file));

for (const file of files) {
  for (const [, name] of readFileSync(file, "utf8").matchAll(IMPORT)) {
    const objection = objectionTo(file, name.startsWith(".") ? posix.join(posix.dirname(file), name) : name);
    if (objection === undefined) continue;
    console.error(`${file} imports ${name}, but ${objection}`);
    process.exitCode = 1;
  }
}

// Builds dist/: the library as plain modules with their types, and the two programs as bundles that start quickly.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeNotices } from "./build/notices.js";
import { buildPage } from "./build/web.js";

/** Large, and needed by one command each: they load from node_modules when it runs. */
const EXTERNAL = [
  "@modelcontextprotocol/sdk",
  "@octokit/*",
  "chokidar",
  "csv-stringify",
  "minisearch",
  "sql.js",
  "yaml",
  "zod",
];

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });

const forNode = { bundle: true, platform: "node", target: "node20.19", metafile: true, logLevel: "warning" };
const results = await Promise.all([
  build({ ...forNode, entryPoints: ["merge-driver/main.ts"], format: "cjs", outfile: "dist/merge-driver.cjs" }),
  build({
    ...forNode,
    entryPoints: ["lib/cli/start.ts"],
    format: "esm",
    splitting: true,
    external: EXTERNAL,
    outdir: "dist/cli",
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
  }),
  buildPage(),
]);
writeNotices(
  results.map(({ metafile }) => metafile),
  "dist/NOTICES.txt",
);

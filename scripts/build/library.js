import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { build } from "esbuild";
import { FOR_NODE, heavyPackages } from "./packages.js";

/**
 * Builds the library into dist/lib, as modules with their types. It holds every package that is not a dependency.
 * @returns {Promise<import("esbuild").Metafile>}
 */
export async function buildLibrary() {
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const [{ metafile }] = await Promise.all([
    build({
      ...FOR_NODE,
      format: "esm",
      splitting: true,
      entryPoints: ["lib/index.ts", "lib/selectors/index.ts"],
      outdir: "dist/lib",
      external: Object.keys(dependencies),
      plugins: [heavyPackages("../packages")],
      banner: {
        js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
      },
    }),
    promisify(execFile)(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"]),
  ]);
  return metafile;
}

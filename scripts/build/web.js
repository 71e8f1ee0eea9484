import { copyFileSync } from "node:fs";
import { build } from "esbuild";

/**
 * Builds the review page into dist/web, with everything that it needs.
 * @returns {Promise<import("esbuild").BuildResult<{ metafile: true }>>}
 */
export async function buildPage() {
  const result = await build({
    entryPoints: { page: "lib/web/main.tsx" },
    outdir: "dist/web",
    bundle: true,
    splitting: true,
    format: "esm",
    target: ["chrome111", "firefox121", "safari16.4"],
    minify: true,
    metafile: true,
    logLevel: "warning",
  });
  copyFileSync("lib/web/index.html", "dist/web/index.html");
  return result;
}

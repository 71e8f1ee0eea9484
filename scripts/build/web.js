import { copyFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { mathFonts, mathStyles } from "./katex.js";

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
    target: ["chrome123", "firefox140", "safari17.5"],
    plugins: [mathFonts],
    loader: { ".woff2": "binary" },
    minify: true,
    metafile: true,
    logLevel: "warning",
  });
  for (const name of ["index.html", "icon.svg"]) copyFileSync(`lib/web/${name}`, `dist/web/${name}`);
  writeFileSync("dist/web/math.css", mathStyles());
  return result;
}

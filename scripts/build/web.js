import { copyFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { mathFonts, mathStyles } from "./katex.js";

const MAIN = "./lib/web/main.tsx";

/**
 * esbuild makes a file of each set of modules that the same entries share, and the page would begin with a dozen requests.
 * Here whatever loads later imports the whole page, so the page's modules are all in one set.
 * @type {import("esbuild").Plugin}
 */
const pageInOnePiece = {
  name: "page-in-one-piece",
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.tsx?$/ }, ({ path, kind, resolveDir }) =>
      kind === "dynamic-import" ? { path: relative(".", join(resolveDir, path)), namespace: "later" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "later" }, ({ path }) => ({
      contents: `import "${MAIN}"; export * from ${JSON.stringify(`./${path}`)};`,
      resolveDir: ".",
    }));
  },
};

/**
 * Builds the review page into dist/web, with everything that it needs.
 * @returns {Promise<import("esbuild").BuildResult<{ metafile: true }>>}
 */
export async function buildPage() {
  const result = await build({
    entryPoints: [MAIN, "lib/web/styles/page.css"].map((path) => ({ in: path, out: "page" })),
    outdir: "dist/web",
    bundle: true,
    splitting: true,
    format: "esm",
    target: ["chrome123", "firefox140", "safari17.5"],
    plugins: [mathFonts, pageInOnePiece],
    loader: { ".woff2": "binary" },
    minify: true,
    metafile: true,
    logLevel: "warning",
  });
  for (const name of ["index.html", "icon.svg"]) copyFileSync(`lib/web/${name}`, `dist/web/${name}`);
  writeFileSync("dist/web/math.css", mathStyles());
  return result;
}

import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import type { Plugin } from "vitest/config";

const SOURCE = fileURLToPath(new URL("../../lib", import.meta.url));
/** Vitest leaves what lies in `node_modules` to Node, and from here the packages are found. */
const CACHE = fileURLToPath(new URL("../../node_modules/.cache", import.meta.url));

/**
 * Compiles `lib/` as a run starts, and leads the tests' imports there. Left to itself, Vitest turns every imported name
 * into a getter, which slows the source down. Its watch mode would miss edits this way, so that goes without.
 */
export function compiledSource(): Plugin {
  const compiled = new Map<string, string>();
  return {
    name: "compiled-source",
    enforce: "pre",
    async configureVitest({ vitest }) {
      if (vitest.config.watch) return;
      mkdirSync(CACHE, { recursive: true });
      const outdir = mkdtempSync(join(CACHE, "margin-source-"));
      process.once("exit", () => rmSync(outdir, { recursive: true, force: true }));
      const entryPoints = readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
        .filter((name) => name.endsWith(".ts") && !name.startsWith("web"))
        .map((name) => join(SOURCE, name));
      const modules = { format: "esm", platform: "node", packages: "external", bundle: true, splitting: true } as const;
      await build({ ...modules, entryPoints, outdir, sourcemap: true });
      for (const path of entryPoints) compiled.set(path, join(outdir, relative(SOURCE, path).replace(/ts$/, "js")));
    },
    resolveId: (id, importer = "") => compiled.get(resolve(dirname(importer), id)),
  };
}

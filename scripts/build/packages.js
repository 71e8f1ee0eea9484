// Installed whole, these packages are over 80 MB of types, unused builds and an HTTP stack. So what margin uses of each is
// bundled into a file of its own, which the command line and the library share and load only when they need it.
import { copyFileSync } from "node:fs";
import { build } from "esbuild";

/** A package or a scope. Each may import those after it. */
const HEAVY = [
  "@modelcontextprotocol",
  "@octokit",
  "csv-stringify",
  "minisearch",
  "sql.js",
  "undici",
  "vscode-languageserver",
  "yaml",
  "zod",
];

export const FOR_NODE = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "cjs",
  metafile: true,
  logLevel: "warning",
};

/** The modules of each that some bundle has asked for. */
const wanted = new Map(HEAVY.map((name) => [name, new Set()]));

const fileOf = (name) => `${name.replace(/^@|\.js$/g, "")}.cjs`;

/**
 * Has a bundle take the heavy packages from their own files.
 * @param {string} folder The way to dist/packages from where the bundle's `require` starts.
 * @param {string[]} names
 * @returns {import("esbuild").Plugin}
 */
export function heavyPackages(folder, names = HEAVY) {
  return {
    name: "heavy-packages",
    setup(bundler) {
      bundler.onResolve({ filter: /./, namespace: "heavy" }, ({ path }) => ({ path, external: true }));
      bundler.onResolve({ filter: /^[@\w]/, namespace: "file" }, ({ path }) =>
        names.includes(path.split("/")[0]) ? { path, namespace: "heavy" } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace: "heavy" }, ({ path }) => {
        const [name] = path.split("/");
        wanted.get(name).add(path);
        return { contents: `module.exports = require("${folder}/${fileOf(name)}")["${path}"]();` };
      });
    },
  };
}

/**
 * Run it after the bundles that use `heavyPackages`.
 * @returns {Promise<import("esbuild").Metafile[]>}
 */
export async function buildPackages() {
  const metafiles = [];
  for (const [index, name] of HEAVY.entries()) {
    const loaders = [...wanted.get(name)].sort().map((path) => `exports["${path}"] = () => require("${path}");`);
    const { metafile } = await build({
      ...FOR_NODE,
      stdin: { contents: loaders.join("\n"), resolveDir: "." },
      outfile: `dist/packages/${fileOf(name)}`,
      plugins: [heavyPackages(".", HEAVY.slice(index + 1))],
      minifyWhitespace: true,
      legalComments: "none",
      lineLimit: 200,
    });
    metafiles.push(metafile);
  }
  // sql.js looks for it beside its own code.
  copyFileSync("node_modules/sql.js/dist/sql-wasm.wasm", "dist/packages/sql-wasm.wasm");
  return metafiles;
}

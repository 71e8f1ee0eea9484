import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

const SHEET = fileURLToPath(import.meta.resolve("katex/dist/katex.min.css"));
const FONT_FACE = /@font-face\{[^}]*\}/g;

/**
 * KaTeX's styles without their fonts, which the page's content security policy would refuse to load.
 * @returns {string}
 */
export function mathStyles() {
  return readFileSync(SHEET, "utf8").replace(FONT_FACE, "");
}

/**
 * Makes the module `katex-fonts`, which has those fonts as bytes, in one format of the three.
 * @type {import("esbuild").Plugin}
 */
export const mathFonts = {
  name: "katex-fonts",
  setup(build) {
    build.onResolve({ filter: /^katex-fonts$/ }, ({ path }) => ({ path, namespace: "fonts" }));
    build.onLoad({ filter: /./, namespace: "fonts" }, () => {
      const faces = readFileSync(SHEET, "utf8").match(FONT_FACE) ?? [];
      const imports = faces.map(
        (face, index) => `import font${index} from "./${/fonts\/[\w-]+\.woff2/.exec(face)?.[0]}";`,
      );
      const fonts = faces.map((face, index) => {
        const values = ["family", "style", "weight"].map(
          (name) => `${name}: "${new RegExp(`font-${name}:"?(\\w+)`).exec(face)?.[1]}"`,
        );
        return `{ ${values.join(", ")}, bytes: font${index} }`;
      });
      return { contents: `${imports.join("\n")}\nexport default [${fonts.join(", ")}];`, resolveDir: dirname(SHEET) };
    });
  },
};

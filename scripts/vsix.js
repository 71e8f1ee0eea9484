// Packs the VS Code extension, with its own copy of the command line, the merge driver and the page. Run `npm run vsix`.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { zipSync } from "fflate";
import { writeNotices } from "./build/notices.js";
import { FOR_NODE } from "./build/packages.js";

const SOURCE = "editors/vscode";
/** Only commands that the extension never runs need these. */
const LEFT_OUT = ["@modelcontextprotocol/sdk", "@octokit/*", "csv-stringify", "sql.js", "zod"];
const CONTENT_TYPES = { ".json": "application/json", ".md": "text/markdown", ".vsixmanifest": "text/xml" };

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const manifest = { ...JSON.parse(readFileSync(`${SOURCE}/package.json`, "utf8")), version };
const target = process.argv[2] ?? `git-margin-${version}.vsix`;
const folder = mkdtempSync(join(tmpdir(), "margin-vsix-"));
try {
  await assemble(folder);
  writeFileSync(target, pack(folder));
  console.log(`Install it with: code --install-extension ${target}`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}

/**
 * The folder is laid out like the package, so that margin finds its driver and its page.
 * @param {string} folder
 * @returns {Promise<void>}
 */
async function assemble(folder) {
  const dist = join(folder, "dist");
  const bundle = (entry, name, options) =>
    build({ ...FOR_NODE, entryPoints: [entry], outfile: join(dist, name), minify: true, keepNames: true, ...options });
  const results = await Promise.all([
    bundle(`${SOURCE}/src/extension.ts`, "extension.cjs", { external: ["vscode"] }),
    bundle(`${SOURCE}/src/program.ts`, "margin.cjs", {
      external: LEFT_OUT,
      define: { "import.meta.url": "scriptUrl", BUNDLED_FOR: '"vscode"' },
      banner: { js: '"use strict"; const scriptUrl = require("node:url").pathToFileURL(__filename).href;' },
    }),
  ]);
  writeNotices(
    results.map(({ metafile }) => metafile),
    join(dist, "NOTICES.txt"),
  );
  cpSync("dist/merge-driver.cjs", join(dist, "merge-driver.cjs"));
  cpSync("dist/web", join(dist, "web"), { recursive: true });
  // These cover the page.
  cpSync("dist/NOTICES.txt", join(folder, "NOTICES.txt"));
  for (const name of ["README.md", "icon.svg"]) cpSync(join(SOURCE, name), join(folder, name));
  cpSync("LICENSE", join(folder, "LICENSE.txt"));
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest, undefined, 2));
}

/**
 * A .vsix is a zip with two files that describe it. vsce, which usually makes it, needs Node 22 and native modules.
 * @param {string} folder
 * @returns {Uint8Array}
 */
function pack(folder) {
  const files = readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => [`extension/${name.replaceAll("\\", "/")}`, readFileSync(join(folder, name))]);
  const types = Array.from(
    new Set([".vsixmanifest", ...files.map(([name]) => extname(name))]),
    (ending) => `<Default Extension="${ending}" ContentType="${CONTENT_TYPES[ending] ?? "application/octet-stream"}"/>`,
  );
  const xml = (text) => Buffer.from(`<?xml version="1.0" encoding="utf-8"?>\n${text}\n`);
  return zipSync({
    "[Content_Types].xml": xml(
      `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${types.join("")}</Types>`,
    ),
    "extension.vsixmanifest":
      xml(`<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${manifest.name}" Version="${version}" Publisher="${manifest.publisher}"/>
    <DisplayName>${manifest.displayName}</DisplayName>
    <Description xml:space="preserve">${manifest.description}</Description>
    <Properties>
      <Property Id="Microsoft.VisualStudio.Code.Engine" Value="${manifest.engines.vscode}"/>
      <Property Id="Microsoft.VisualStudio.Code.ExtensionKind" Value="workspace"/>
    </Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>
    <Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.Details" Path="extension/README.md" Addressable="true"/>
  </Assets>
</PackageManifest>`),
    ...Object.fromEntries(files),
  });
}

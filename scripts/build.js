// Builds dist/: the library with its types, the programs, the page, and the heavy packages that they load.
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildPrograms } from "./build/cli.js";
import { buildLibrary } from "./build/library.js";
import { writeManualPage } from "./build/manual-page.js";
import { writeNotices } from "./build/notices.js";
import { buildPackages } from "./build/packages.js";
import { buildPage } from "./build/web.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

const [library, programs, page] = await Promise.all([buildLibrary(), buildPrograms(), buildPage()]);
writeNotices([library, ...programs, page.metafile, ...(await buildPackages())], "dist/NOTICES.txt");
writeManualPage("dist/git-margin.1");

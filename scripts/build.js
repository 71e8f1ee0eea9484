// Builds dist/: the library as plain modules with their types, and the programs and the page as bundles.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildPrograms } from "./build/cli.js";
import { writeNotices } from "./build/notices.js";
import { buildPage } from "./build/web.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
const [programs, page] = await Promise.all([buildPrograms(), buildPage()]);
writeNotices([...programs, page.metafile], "dist/NOTICES.txt");

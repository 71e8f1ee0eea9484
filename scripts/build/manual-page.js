import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";

/**
 * Git answers `git margin --help` itself, by opening a manual page. So the built program's help is made into one.
 * @param {string} path
 * @returns {void}
 */
export function writeManualPage(path) {
  const help = execFileSync(process.execPath, ["bin/margin.js", "--help"], { encoding: "utf8" });
  // In roff, a line that starts with a full stop is a request, and a plain hyphen may be set as a dash.
  const text = help
    .replaceAll("\\", "\\e")
    .replaceAll("-", "\\-")
    .replaceAll("`", "\\(ga")
    .replace(/^(?=[.'])/gm, "\\&");
  const name = "git-margin \\- comments on documents and code, kept in the repository";
  writeFileSync(path, `.TH GIT-MARGIN 1\n.SH NAME\n${name}\n.SH DESCRIPTION\n.nf\n${text}.fi\n`);
}

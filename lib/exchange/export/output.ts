import { readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { likeness, sketchOf } from "../../anchor/document/sketch.ts";
import { toDocument } from "../../core/read/document.ts";
import { findUnignoredFile } from "../../core/read/unignored.ts";
import type { Workspace } from "../../core/workspace.ts";
import { invalidInput } from "../../model/errors.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { pathWithin, realPathIfPresent, statIfPresent } from "../../store/files.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import type { ExportFormat } from "./request.ts";

/** What marks a file as an export of any release. They allow for a formatter's white space and for CRLF. */
const SIGNS: Record<ExportFormat | "footnotes", RegExp> = {
  markdown: /^# Comments\s+(?:No threads\.\s*$|## .*\s+### .* · `\w+`)/,
  footnotes: /^\[\^margin-\w{12}\]:/m,
  html: /^<!doctype html>.{0,1000}<title>\s*Comments on /is,
  w3c: /^\{.{0,200}"urn:git-margin:collection:/s,
  json: /^\[\s*(?:\]\s*$|\{\s*"comment":\s*\{\s*"id":)/,
  csv: /^id,thread_id,parent_id,/,
  sqlite: /^SQLite format 3\0.*CREATE INDEX comments_by_thread/s,
};

/** A footnoted copy without threads has no sign, so it is known by being at least this much like its document. */
const LIKE_A_COPY = 0.5;

/**
 * The absolute path of `output`, unless writing there would destroy something.
 * `documents` are those that the threads are on, and `footnoted` is the one that the export is a copy of.
 */
export async function checkOutput(
  workspace: Workspace,
  output: string,
  documents: readonly string[],
  footnoted: DocumentText | undefined,
): Promise<string> {
  const named = resolve(workspace.cwd, output);
  const folder = output.includes("\0") ? undefined : realPathIfPresent(dirname(named));
  if (folder === undefined || !statIfPresent(folder)?.isDirectory())
    throw invalidInput(`cannot write '${output}': its folder does not exist`, "Make the folder first.");
  const path = join(folder, basename(named));
  const refuse = (reason: string, hint = "Name another file, or leave --output out."): never => {
    throw invalidInput(`cannot write '${output}': ${reason}`, hint);
  };
  if (statIfPresent(path)?.isFile() === false) refuse("it is a folder, a symlink or a device");
  const inside = pathWithin(workspace.root, path);
  if (inside === undefined) return path;
  if (!isDocumentPath(inside) || isOwnPath(inside)) refuse("that place belongs to git or margin");
  if (documents.includes(inside) || inside === footnoted?.path) refuse("it is a document that these threads are on");
  if ((await findUnignoredFile(workspace, inside)) && !isEarlierExport(readFileSync(path), footnoted))
    refuse("it exists, and is not an earlier export", "Name another file, or delete that one first.");
  return path;
}

/** An empty file counts as one: scripts make it with `mktemp` or `touch`. */
function isEarlierExport(bytes: Buffer, footnoted: DocumentText | undefined): boolean {
  const contents = bytes.toString().trimStart();
  if (contents === "" || Object.values(SIGNS).some((sign) => sign.test(contents))) return true;
  const copy = footnoted && toDocument(footnoted.path, bytes).text;
  return !!footnoted && !!copy && likeness(sketchOf(copy), sketchOf(footnoted)) >= LIKE_A_COPY;
}

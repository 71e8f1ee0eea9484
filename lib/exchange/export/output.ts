import { mkdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { likeness, sketchOf } from "../../anchor/document/sketch.ts";
import { toDocument } from "../../core/read/document.ts";
import { findUnignoredFile } from "../../core/read/unignored.ts";
import type { Workspace } from "../../core/workspace.ts";
import { blobIdOf } from "../../git/objects.ts";
import { invalidInput } from "../../model/errors.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { pathWithin, realPathIfPresent, replaceFile, statIfPresent } from "../../store/files.ts";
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
 * The absolute path of `output`, unless nothing may be written there.
 * `documents` are those that the threads are on, and `footnoted` is the one that the export is a copy of.
 */
export function checkOutput(
  workspace: Workspace,
  output: string,
  documents: readonly string[],
  footnoted: DocumentText | undefined,
): string {
  const named = resolve(workspace.cwd, output);
  const folder = output.includes("\0") ? undefined : realPathIfPresent(dirname(named));
  if (folder === undefined || !statIfPresent(folder)?.isDirectory())
    throw invalidInput(`cannot write '${output}': its folder does not exist`, "Make the folder first.");
  const path = join(folder, basename(named));
  const refuse = (reason: string): never => {
    throw invalidInput(`cannot write '${output}': ${reason}`, "Name another file, or leave --output out.");
  };
  if (statIfPresent(path)?.isFile() === false) refuse("it is a folder, a symlink or a device");
  const inside = pathWithin(workspace.root, path);
  if (inside === undefined) return path;
  if (!isDocumentPath(inside) || isOwnPath(inside)) refuse("that place belongs to git or margin");
  if (documents.includes(inside) || inside === footnoted?.path) refuse("it is a document that these threads are on");
  return path;
}

/** Writes to a path that `checkOutput` gave. Scripts may name any file, so one that someone wrote is first copied. */
export async function writeOutput(
  workspace: Workspace,
  path: string,
  contents: string | Uint8Array,
  footnoted: DocumentText | undefined,
): Promise<void> {
  const inside = pathWithin(workspace.root, path);
  const old = inside !== undefined && (await findUnignoredFile(workspace, inside)) ? readFileSync(path) : undefined;
  if (old && !isEarlierExport(old, footnoted)) {
    const copy = join(workspace.stateDir, "replaced", blobIdOf(old));
    mkdirSync(dirname(copy), { recursive: true });
    replaceFile(copy, old);
    const message = `'${inside}' was not an earlier export. What it held is kept in ${copy}`;
    workspace.warn({ level: "warning", path: inside, message });
  }
  replaceFile(path, contents);
}

/** An empty file counts as one: scripts make it with `mktemp` or `touch`. */
function isEarlierExport(bytes: Buffer, footnoted: DocumentText | undefined): boolean {
  const contents = bytes.toString().trimStart();
  if (contents === "" || Object.values(SIGNS).some((sign) => sign.test(contents))) return true;
  const copy = footnoted && toDocument(footnoted.path, bytes).text;
  return !!footnoted && !!copy && likeness(sketchOf(copy), sketchOf(footnoted)) >= LIKE_A_COPY;
}

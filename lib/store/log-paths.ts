import { createHash } from "node:crypto";
import { WHOLE_BRANCH } from "../model/anchor.ts";

export const COMMENTS_DIR = ".comments";
const LOGS_DIR = `${COMMENTS_DIR}/logs`;
export const MEMORIES_LOG = `${COMMENTS_DIR}/memories.jsonl`;
/** Holds a log for each branch. No document's log can be here, since nothing under `.comments/` is a document. */
export const BRANCH_LOGS_DIR = `${LOGS_DIR}/${COMMENTS_DIR}`;
export const PART_NAME_LENGTH = 8;

const PART_ENDING = /\.[0-9a-z]{8}\.part\.jsonl$/;
const ESCAPE_ENDING = /~[0-9a-f]{8}$/;
// File systems allow 255 bytes, and a part adds 20 to its document's name.
const MAX_NAME_BYTES = 235;
const ESCAPED_STEM_LENGTH = 50;

/** Whether a path from the root is margin's folder or in it. Case is ignored, as macOS and Windows ignore it. */
export function isOwnPath(path: string): boolean {
  return /^\.comments(?:\/|$)/i.test(path);
}

/** The main file of a document's log, from the root. */
export function logPathFor(document: string): string {
  const folders = document.split("/");
  const name = folders.pop() ?? "";
  const isAwkward = Buffer.byteLength(name) > MAX_NAME_BYTES || PART_ENDING.test(`${name}.jsonl`);
  // A folder `a.jsonl` would take the place of the log of a file `a`.
  const safeFolders = folders.map((folder) => (/\.jsonl$/i.test(folder) ? escapeName(folder) : folder));
  return [LOGS_DIR, ...safeFolders, `${isAwkward ? escapeName(name) : name}.jsonl`].join("/");
}

/** The path whose log takes what is said of a branch as a whole. One log for all would make every two branches conflict. */
export function branchAsDocument(branch: string): string {
  return `${COMMENTS_DIR}/${branch.replace(/["<>|]/g, "_")}`;
}

export function isBranchLog(log: string): boolean {
  return log.startsWith(`${BRANCH_LOGS_DIR}/`);
}

/** Events name their document themselves, so a file's name only has to be usable and its own. */
export function escapeName(name: string): string {
  const hash = createHash("sha1").update(name).digest("hex").slice(0, 8);
  return `${[...name].slice(0, ESCAPED_STEM_LENGTH).join("")}~${hash}`;
}

/** The document that a log is named after, for threads whose first event has not arrived. */
export function documentOfLog(log: string): string {
  if (isBranchLog(log)) return WHOLE_BRANCH;
  const names = log.slice(LOGS_DIR.length + 1, -".jsonl".length).split("/");
  return names.map((name) => name.replace(ESCAPE_ENDING, "")).join("/");
}

export function partPathFor(log: string, name: string): string {
  return `${log.slice(0, -".jsonl".length)}.${name}.part.jsonl`;
}

/** The log that a file belongs to: itself, or the main file beside a part. */
export function logOfFile(file: string): string {
  return file.endsWith(".part.jsonl") ? file.replace(PART_ENDING, ".jsonl") : file;
}

export function isLogFile(file: string): boolean {
  return file.endsWith(".jsonl") && (file.startsWith(`${LOGS_DIR}/`) || logOfFile(file) === MEMORIES_LOG);
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { invalidInput } from "../model/errors.ts";
import { FORMAT_VERSION } from "../model/events.ts";
import { parseJsonOrUndefined } from "../model/json.ts";
import { toUtf8 } from "../model/log-encoding.ts";
import { isRecord } from "../model/shapes.ts";
import { prepareToWrite, replaceFile, statIfPresent } from "./files.ts";
import { COMMENTS_DIR } from "./log-paths.ts";

export const LAYOUTS = ["single", "parts"] as const;
export type Layout = (typeof LAYOUTS)[number];

export const CONFIG_FILE = `${COMMENTS_DIR}/config.json`;

// Two branches that each make the first write merge cleanly only if they add the very same bytes.
// That goes for branches written by different releases too, so these texts must never change.
const FIXED_FILES = {
  [`${COMMENTS_DIR}/README.md`]: [
    "Review comments on this repository's files, kept by git-margin: one append-only JSONL log a document.",
    "Read them with `margin list`, and commit them like any other file.",
    "Please do not edit, rename or delete the logs by hand, even when their document moves.",
  ],
  [`${COMMENTS_DIR}/.gitattributes`]: ["* text=auto eol=lf", "*.jsonl merge=union"],
  [`${COMMENTS_DIR}/.gitignore`]: [
    "# No rule elsewhere may hide a log from git.",
    "!*/",
    "!*.jsonl",
    "!/README.md",
    "!/config.json",
    "!/.gitattributes",
    "!/.gitignore",
    ".margin-*.tmp",
  ],
};

export const LOG_ATTRIBUTES_FILE = `${COMMENTS_DIR}/logs/.gitattributes`;
/** Those that would change a log's bytes on their way into git, or out of it. */
export const CLEARED_ATTRIBUTES = "!filter !diff !ident !working-tree-encoding !export-subst";
// Like the texts above, this one must never change.
const LOG_ATTRIBUTES = [
  "# No attribute from above may change a log, and forges fold the logs in a diff.",
  `* ${CLEARED_ATTRIBUTES}`,
  "*.jsonl linguist-generated=true gitlab-generated=true",
];

/** Returns its path, unless it was there already. */
export function writeLogAttributes(root: string): string[] {
  if (statIfPresent(join(root, LOG_ATTRIBUTES_FILE))) return [];
  replaceFile(prepareToWrite(root, LOG_ATTRIBUTES_FILE), `${LOG_ATTRIBUTES.join("\n")}\n`);
  return [LOG_ATTRIBUTES_FILE];
}

function fieldsIn(config: Buffer): Record<string, unknown> {
  const value = parseJsonOrUndefined(toUtf8(config).toString().trim());
  return isRecord(value) ? value : {};
}

/** The layout that the contents of a config file name, if they are valid. */
export function layoutIn(config: Buffer): Layout | undefined {
  return layoutOf(fieldsIn(config));
}

function layoutOf({ version, layout = "single" }: Record<string, unknown>): Layout | undefined {
  return LAYOUTS.find((name) => version === FORMAT_VERSION && name === layout);
}

function readConfigFields(root: string): Record<string, unknown> | undefined {
  const path = join(root, CONFIG_FILE);
  if (!statIfPresent(join(root, COMMENTS_DIR))?.isDirectory() || !statIfPresent(path)?.isFile()) return undefined;
  const fields = fieldsIn(readFileSync(path));
  if (typeof fields.version === "number" && fields.version > FORMAT_VERSION) {
    throw invalidInput(`${CONFIG_FILE} asks for format version ${fields.version}`, "Upgrade git-margin to write here.");
  }
  return fields;
}

/** Undefined until the work tree is set up. */
export function readLayout(root: string): Layout | undefined {
  const fields = readConfigFields(root);
  const layout = fields && layoutOf(fields);
  if (!fields || layout) return layout;
  throw invalidInput(
    `${CONFIG_FILE} is not valid`,
    "Create it again with `margin init --layout single` or `--layout parts`.",
  );
}

/** Writes the set-up files that are missing, and the config if `layout` changes it. Returns the paths written. */
export function writeSetupFiles(root: string, layout: Layout): string[] {
  const files = Object.entries(FIXED_FILES)
    .filter(([file]) => !statIfPresent(join(root, file)))
    .map(([file, lines]) => ({ file, text: `${lines.join("\n")}\n` }));
  const fields = readConfigFields(root);
  if (!fields || layoutOf(fields) !== layout) {
    const config = { ...fields, version: FORMAT_VERSION, layout };
    files.push({ file: CONFIG_FILE, text: `${JSON.stringify(config, undefined, 2)}\n` });
  }
  for (const { file, text } of files) replaceFile(prepareToWrite(root, file), text);
  return files.map(({ file }) => file);
}

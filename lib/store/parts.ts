import { randomInt } from "node:crypto";
import { join } from "node:path";
import { parseJsonOrUndefined } from "../model/json.ts";
import { isString, listOf, optional, shape } from "../model/shapes.ts";
import { readTextIfPresent, replaceFile } from "./files.ts";
import { logOfFile, PART_NAME_LENGTH, partPathFor } from "./log-paths.ts";

/** The parts that this work tree made, and that git had not seen when last asked. */
interface OpenParts {
  files: string[];
  /** A commit that is older than all of them. */
  since?: string;
  /** The stamp of git's index when git was last asked. */
  index?: string;
}

const OPEN_PARTS = "open-parts.json";
const fitsOpenParts = shape({ files: listOf(isString), since: optional(isString), index: optional(isString) });

/** A name that no branch has, for a part of the log that `file` belongs to. */
export function freshPart(file: string): string {
  const name = randomInt(36 ** PART_NAME_LENGTH).toString(36);
  return partPathFor(logOfFile(file), name.padStart(PART_NAME_LENGTH, "0"));
}

export function isPart(file: string): boolean {
  return logOfFile(file) !== file;
}

export function readOpenParts(stateDir: string): OpenParts {
  const value = parseJsonOrUndefined(readTextIfPresent(join(stateDir, OPEN_PARTS)) ?? "");
  return fitsOpenParts(value) ? (value as OpenParts) : { files: [] };
}

/** Not synced to disk: if it is lost, the next write starts new parts. */
export function saveOpenParts(stateDir: string, parts: OpenParts): void {
  replaceFile(join(stateDir, OPEN_PARTS), JSON.stringify(parts), { durable: false });
}

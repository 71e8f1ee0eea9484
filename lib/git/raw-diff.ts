import { addTo } from "../model/collections.ts";

export interface TreeEntry {
  path: string;
  mode: string;
  id: string;
}

/** An added file has no `before`, and a deleted one no `after`. A renamed one has two different paths. */
export interface TreeChange {
  before: TreeEntry | undefined;
  after: TreeEntry | undefined;
}

/** A change, or the heading of a comparison: a commit and a NUL, or two trees and a line feed. */
const RECORD = /:(\d+) (\d+) (\w+) (\w+) (?:R\d*\0([^\0]*)|\w+)\0([^\0]*)\0|(?:\w+ )?(\w+)[\0\n]/gy;
const NO_FILE = "000000";

/**
 * Parses the output of `--raw -z`. With `--stdin`, the changes are grouped under their commit, or under the second of
 * two trees. Otherwise they are all under "".
 */
export function parseRawDiff(output: string): Map<string, TreeChange[]> {
  const changes = new Map<string, TreeChange[]>();
  let heading = "";
  for (const [, oldMode = "", mode = "", oldId = "", id = "", oldPath, path = "", next] of output.matchAll(RECORD)) {
    if (next !== undefined) heading = next;
    else
      addTo(changes, heading, {
        before: oldMode === NO_FILE ? undefined : { path: oldPath ?? path, mode: oldMode, id: oldId },
        after: mode === NO_FILE ? undefined : { path, mode, id },
      });
  }
  return changes;
}

/** The blob of an entry that is a regular file, and not a symlink or a submodule. */
export function blobOf(entry: TreeEntry | undefined): string | undefined {
  return entry?.mode.startsWith("100") ? entry.id : undefined;
}

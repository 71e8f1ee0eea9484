// The text that a comment was made on is often never committed, or is rebased away. So the clone that wrote the comment
// keeps it for a while, beside git's own old versions and used like them.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";
import { ifPresent, replaceFile, statIfPresent } from "./files.ts";

/** Versions lie in 16 folders by the first digit of their id, each with this bound, so that a write looks at few files. */
const PER_FOLDER = { bytes: 4 * 1024 * 1024, files: 64 };
const LARGEST_KEPT = PER_FOLDER.bytes / 2;

/** `blob` has been checked to be hex digits. The folder is outside `margin/`, which can be deleted without effect. */
function pathOf(commonDir: string, blob: string): string {
  return join(commonDir, "margin-versions", blob.slice(0, 1), blob);
}

export function isKept(commonDir: string, blob: string): boolean {
  return existsSync(pathOf(commonDir, blob));
}

/** The caller checks that the bytes have this id. */
export function readKept(commonDir: string, blob: string): Buffer | undefined {
  try {
    return readFileSync(pathOf(commonDir, blob));
  } catch {
    return undefined;
  }
}

/** Keeps texts by their blob ids. Those that were commented on longest ago make room. */
export function keepVersions(commonDir: string, texts: ReadonlyMap<string, string>): void {
  const folders = new Set<string>();
  try {
    for (const [blob, text] of [...texts].slice(-16 * PER_FOLDER.files)) {
      const [path, size] = [pathOf(commonDir, blob), Buffer.byteLength(text)];
      if (size > LARGEST_KEPT) continue;
      if (statIfPresent(path)?.size === size) {
        utimesSync(path, new Date(), new Date());
        continue;
      }
      // A document can be a secret that git ignores.
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      replaceFile(path, text, { durable: false });
      folders.add(dirname(path));
    }
    for (const folder of folders) trim(folder);
  } catch {
    // The comment is saved, and its anchor finds the passage without this.
  }
}

function trim(folder: string): void {
  const files = (ifPresent(() => readdirSync(folder)) ?? []).map((name) => {
    const { size = 0, mtimeMs = 0 } = statIfPresent(join(folder, name)) ?? {};
    return { name, size, mtimeMs };
  });
  let bytes = 0;
  for (const [index, { name, size }] of files.sort((a, b) => b.mtimeMs - a.mtimeMs).entries()) {
    bytes += size;
    if (index >= PER_FOLDER.files || bytes > PER_FOLDER.bytes) rmSync(join(folder, name), { force: true });
  }
}

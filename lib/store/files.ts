import {
  closeSync,
  fchmodSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { invalidInput, systemCode } from "../model/errors.ts";

const ABSENT_CODES = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP"]);

/** Runs a file operation, and gives undefined when its path leads to nothing. */
export function ifPresent<Result>(operation: () => Result): Result | undefined {
  try {
    return operation();
  } catch (error) {
    if (ABSENT_CODES.has(systemCode(error) ?? "")) return undefined;
    throw error;
  }
}

export function statIfPresent(path: string): Stats | undefined {
  return ifPresent(() => lstatSync(path, { throwIfNoEntry: false }));
}

export function readTextIfPresent(path: string): string | undefined {
  return ifPresent(() => readFileSync(path, "utf8"));
}

/** The path with every symlink followed. */
export function realPathIfPresent(path: string): string | undefined {
  return ifPresent(() => realpathSync.native(path));
}

/** The path with the symlinks in its folder followed. The file itself need not exist. */
export function withRealFolder(path: string): string {
  return join(realPathIfPresent(dirname(path)) ?? dirname(path), basename(path));
}

/** An absolute path as git would name it from `root`; undefined when it lies outside. */
export function pathWithin(root: string, path: string): string | undefined {
  // `relative` is slow enough to show in a listing.
  const inner =
    path.startsWith(root + sep) && !path.includes("..") ? path.slice(root.length + 1) : relative(root, path);
  if (inner === ".." || inner.startsWith(`..${sep}`) || isAbsolute(inner)) return undefined;
  return asGitSpells(sep === "/" ? inner : inner.replaceAll(sep, "/"));
}

/** On macOS git composes the accents that the file system may hand back decomposed. */
export function asGitSpells(name: string): string {
  return process.platform === "darwin" ? name.normalize("NFC") : name;
}

/** A name as given, then with its accents composed and decomposed: nobody can see which form was typed or saved. */
export function spellingsOf(name: string): string[] {
  return /^[ -~]*$/.test(name) ? [name] : [...new Set([name, name.normalize("NFC"), name.normalize("NFD")])];
}

// A second change within one tick of the file system's clock would leave the same times behind.
const FINE_TICK_MS = 25;
const COARSE_TICK_MS = 2000;

/** Text that changes whenever the file does; undefined while the file is too new to promise that. */
export function stampOf(stats: Stats, now: number = Date.now()): string | undefined {
  const tick = stats.ctimeMs % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS;
  if (now - stats.ctimeMs < tick) return undefined;
  return `${stats.ino}:${stats.size}:${Math.floor(stats.mtimeMs)}:${Math.floor(stats.ctimeMs)}`;
}

/** Makes the folders above `file` and gives its absolute path. A clone's symlink must not steer a write, so none is followed. */
export function prepareToWrite(root: string, file: string): string {
  const names = file.split("/");
  let path = root;
  for (const [index, name] of names.entries()) {
    path = join(path, name);
    const isFolder = index < names.length - 1;
    const stats = statIfPresent(path);
    if (!stats && isFolder) {
      mkdirSync(path, { recursive: true });
      syncFolder(dirname(path));
    } else if (pathWithin(root, path) === undefined || (stats && !(isFolder ? stats.isDirectory() : stats.isFile()))) {
      const what = stats?.isSymbolicLink() ? "a symlink" : `not a ${isFolder ? "folder" : "regular file"}`;
      throw invalidInput(
        `cannot write to '${file}': '${names.slice(0, index + 1).join("/")}' is ${what}`,
        "Remove it, or move it away.",
      );
    }
  }
  return path;
}

/** Replaces a file so that a reader, or a crash, finds the old contents or the new and never a mixture. */
export function replaceFile(path: string, contents: string | Uint8Array, { durable = true } = {}): void {
  const temporary = join(dirname(path), `.margin-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    const descriptor = openSync(temporary, "wx");
    try {
      const mode = statIfPresent(path)?.mode;
      if (mode !== undefined) fchmodSync(descriptor, mode & 0o7777);
      writeFileSync(descriptor, contents);
      if (durable) fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renamePatiently(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
  if (durable) syncFolder(dirname(path));
}

const RENAME_PAUSES_MS = [5, 20, 50, 100, 200, 400, 800];

/** Windows refuses a rename while a reader, such as a virus scanner, has either file open. That passes. */
export function renamePatiently(from: string, to: string): void {
  for (const pause of RENAME_PAUSES_MS) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (systemCode(error) !== "EPERM" && systemCode(error) !== "EBUSY") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  renameSync(from, to);
}

/** A new name is on disk only once its folder is. */
export function syncFolder(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    fsyncSync(descriptor);
  } catch {
    // Windows and some network file systems cannot sync a folder.
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

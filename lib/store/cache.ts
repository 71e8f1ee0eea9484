import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { replaceFile } from "./files.ts";

const CHECKSUM_LENGTH = 40;

export function digest(text: string): string {
  return createHash("sha1").update(text).digest("hex");
}

/**
 * Results that can be computed again. An entry that is damaged, or that another build of margin wrote, reads as absent,
 * and a failure to write is ignored: the cache changes how long an answer takes and nothing else.
 */
export class DiskCache {
  readonly #folder: string;
  readonly #build: string;

  constructor(stateDir: string, build: string) {
    this.#folder = join(stateDir, "cache");
    this.#build = build;
  }

  /** The checksum shows that this build wrote these bytes under this name, so the caller knows their type. */
  read<Value>(name: string): Value | undefined {
    const json = this.readText(name);
    return json === undefined ? undefined : JSON.parse(json);
  }

  write(name: string, value: unknown): void {
    this.writeText(name, JSON.stringify(value));
  }

  readText(name: string): string | undefined {
    try {
      const bytes = readFileSync(join(this.#folder, name));
      const text = bytes.subarray(CHECKSUM_LENGTH);
      return bytes.toString("latin1", 0, CHECKSUM_LENGTH) === this.#checksum(name, text) ? text.toString() : undefined;
    } catch {
      return undefined;
    }
  }

  writeText(name: string, text: string): void {
    try {
      const path = join(this.#folder, name);
      mkdirSync(dirname(path), { recursive: true });
      replaceFile(path, this.#checksum(name, text) + text, { durable: false });
    } catch {
      // A read-only or full disk only makes the next run slower.
    }
  }

  /** Removes all but the newest entries of a folder. */
  trim(folder: string, keep: number): void {
    try {
      const paths = readdirSync(join(this.#folder, folder)).map((name) => join(this.#folder, folder, name));
      if (paths.length <= keep) return;
      for (const path of paths.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs).slice(keep)) rmSync(path);
    } catch {
      // Another process is trimming it too, or nothing could be written there.
    }
  }

  /** The value stored under `name` if it was computed for this `key`. With no key, nothing is stored. */
  async through<Value>(name: string, key: string | undefined, compute: () => Promise<Value>): Promise<Value> {
    const cached = key === undefined ? undefined : this.read<{ key: string; value: Value }>(name);
    if (cached && cached.key === key) return cached.value;
    const value = await compute();
    if (key !== undefined) this.write(name, { key, value });
    return value;
  }

  #checksum(name: string, text: string | Uint8Array): string {
    return createHash("sha1").update(`${this.#build}\0${name}\0`).update(text).digest("hex");
  }
}

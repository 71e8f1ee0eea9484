import { createHash, hash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { ifPresent, replaceFile, stampOf, statIfPresent } from "./files.ts";

const CHECKSUM_LENGTH = 40;

export function digest(text: string): string {
  return hash("sha1", text);
}

/** Where a result is kept, and when it holds. */
export interface Slot {
  name: string;
  /** All that the result depends on. While a part is undefined, nothing is read or stored. */
  key: readonly unknown[];
  /** For a cache with many entries: what this one is about, about how many are kept, and for how many keys each. */
  many?: { subject: string; kept: number; versions?: number };
}

/** Files that a result also depends on, and the time when computing it began. */
interface Sources {
  paths: readonly string[];
  since: number;
}

/**
 * Results that can be computed again. An entry that is damaged, has another key, or comes from another build of margin
 * fails its checksum and reads as absent. A failure to write is ignored: the cache changes how long an answer takes.
 */
export class DiskCache {
  readonly #folder: string;
  readonly #build: string;

  constructor(stateDir: string, build: string) {
    this.#folder = join(stateDir, "cache");
    this.#build = build;
  }

  /** The checksum shows that this build wrote these bytes in this slot, so the caller knows their type. */
  read<Value>(slot: Slot): Value | undefined {
    const json = this.readText(slot);
    return json === undefined ? undefined : JSON.parse(json);
  }

  write(slot: Slot, value: unknown, sources?: Sources): void {
    this.writeText(slot, JSON.stringify(value), sources);
  }

  readText(slot: Slot): string | undefined {
    return this.readBytes(slot)?.toString();
  }

  writeText(slot: Slot, text: string, sources?: Sources): void {
    this.writeBytes(slot, Buffer.from(text), sources);
  }

  readBytes(slot: Slot): Buffer | undefined {
    if (slot.key.includes(undefined)) return undefined;
    try {
      const bytes = readFileSync(this.#pathOf(slot));
      const body = bytes.subarray(CHECKSUM_LENGTH);
      if (bytes.toString("latin1", 0, CHECKSUM_LENGTH) !== this.#checksum(slot, body)) return undefined;
      const end = body.indexOf("\n");
      const stamps: [string, string][] = JSON.parse(body.toString("utf8", 0, end));
      return stamps.every(([path, stamp]) => stamp === stampAt(path)) ? body.subarray(end + 1) : undefined;
    } catch {
      return undefined;
    }
  }

  writeBytes(slot: Slot, bytes: Uint8Array, sources?: Sources): void {
    try {
      const stamps = sources?.paths.map((path) => [path, stampAt(path, sources.since)]) ?? [];
      if ([...slot.key, ...stamps.flat()].includes(undefined)) return;
      const [path, body] = [this.#pathOf(slot), Buffer.concat([Buffer.from(`${JSON.stringify(stamps)}\n`), bytes])];
      mkdirSync(dirname(path), { recursive: true });
      replaceFile(path, Buffer.concat([Buffer.from(this.#checksum(slot, body)), body]), { durable: false });
      const { name, many } = slot;
      if (many?.versions) keepNewest(dirname(path), many.versions);
      // Listing a large folder is slow, so it is trimmed only when one subject in 256 is written.
      if (many && digest(many.subject).startsWith("00")) keepNewest(join(this.#folder, name), many.kept);
    } catch {
      // A read-only or full disk only makes the next run slower.
    }
  }

  /** The stored result, or else a new one. `compute` adds to `paths` the files that it turns out to depend on. */
  async through<Value>(slot: Slot, compute: (paths: string[]) => Promise<Value>): Promise<Value> {
    const cached = this.read<Value>(slot);
    if (cached !== undefined) return cached;
    const sources = { paths: [], since: Date.now() };
    const value = await compute(sources.paths);
    this.write(slot, value, sources);
    return value;
  }

  #pathOf({ name, key, many }: Slot): string {
    return join(this.#folder, name, many ? digest(many.subject) : "", many?.versions ? digest(key.join()) : "");
  }

  #checksum(slot: Slot, body: Uint8Array): string {
    return createHash("sha1")
      .update(JSON.stringify([this.#build, slot]))
      .update(body)
      .digest("hex");
  }
}

/** Follows symlinks, as git does. Undefined if the file changed too close to `time`. */
function stampAt(path: string, time?: number): string | undefined {
  const stats = ifPresent(() => statSync(path, { throwIfNoEntry: false }));
  return stats ? stampOf(stats, time) : "absent";
}

/** Removes all but the newest entries of a folder. Another process may be doing the same. */
export function keepNewest(folder: string, kept: number): void {
  const names = readdirSync(folder).filter((name) => !name.startsWith("."));
  if (names.length <= kept) return;
  const aged = names.map((name) => ({ name, time: statIfPresent(join(folder, name))?.mtimeMs ?? 0 }));
  for (const { name } of aged.sort((a, b) => b.time - a.time).slice(kept))
    rmSync(join(folder, name), { recursive: true, force: true });
}

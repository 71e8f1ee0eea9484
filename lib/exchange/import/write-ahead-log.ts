// The format is described at https://www.sqlite.org/fileformat2.html#walformat. SQLite's WebAssembly build opens a
// database from memory, where it cannot see the log that holds the latest commits.

const HEADER_SIZE = 32;
const FRAME_HEADER_SIZE = 24;
/** Its last bit is set where checksums are big-endian. */
const MAGIC = 0x377f0682;

type Checksum = [number, number];

/**
 * The database with the log's commits applied, or undefined if the log is not one for this database.
 * `hasLeftovers`: the log goes on after its last whole commit, as when its writer was busy, crashed or rolled back.
 */
export function applyLog(database: Buffer, log: Buffer): { database: Buffer; hasLeftovers: boolean } | undefined {
  if (log.length < HEADER_SIZE || (log.readUInt32BE(0) & ~1) !== MAGIC) return undefined;
  const pageSize = log.readUInt32BE(8);
  const isBigEndian = (log.readUInt32BE(0) & 1) === 1;
  const add = ([first, second]: Checksum, start: number, length: number): Checksum => {
    const word = (at: number): number => (isBigEndian ? log.readUInt32BE(at) : log.readUInt32LE(at));
    for (let at = start; at < start + length; at += 8) {
      first = (first + word(at) + second) >>> 0;
      second = (second + word(at + 4) + first) >>> 0;
    }
    return [first, second];
  };
  const isAt = ([first, second]: Checksum, at: number): boolean =>
    first === log.readUInt32BE(at) && second === log.readUInt32BE(at + 4);
  // Frames with another salt are from before the last checkpoint.
  const isCurrent = (at: number): boolean => log.subarray(at + 8, at + 16).equals(log.subarray(16, 24));

  let checksum = add([0, 0], 0, 24);
  if (!isAt(checksum, 24) || pageSize !== pageSizeOf(database)) return undefined;
  const frameSize = FRAME_HEADER_SIZE + pageSize;
  let committed = { end: HEADER_SIZE, size: database.length };
  for (let at = HEADER_SIZE; at + frameSize <= log.length && isCurrent(at); at += frameSize) {
    checksum = add(add(checksum, at, 8), at + FRAME_HEADER_SIZE, pageSize);
    if (!isAt(checksum, at + 16)) break;
    const pagesAfterCommit = log.readUInt32BE(at + 4);
    if (pagesAfterCommit > 0) committed = { end: at + frameSize, size: pagesAfterCommit * pageSize };
  }

  const applied = Buffer.alloc(Math.min(committed.size, database.length + log.length));
  database.copy(applied);
  for (let at = HEADER_SIZE; at < committed.end; at += frameSize) {
    const target = (log.readUInt32BE(at) - 1) * pageSize;
    if (target >= 0 && target < applied.length) log.copy(applied, target, at + FRAME_HEADER_SIZE, at + frameSize);
  }
  return { database: applied, hasLeftovers: isCurrent(committed.end) };
}

function pageSizeOf(database: Buffer): number | undefined {
  const stated = database.length < 18 ? 0 : database.readUInt16BE(16);
  if (stated === 1) return 65_536;
  return stated >= 512 && Number.isInteger(Math.log2(stated)) ? stated : undefined;
}

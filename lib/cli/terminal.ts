import { fstatSync, writeSync } from "node:fs";
import { Writable } from "node:stream";
import { once } from "../model/collections.ts";

/** The process as a command sees it. Tests pass buffers that can pose as a terminal. */
export interface Terminal {
  cwd: string;
  env: Readonly<Record<string, string | undefined>>;
  /** Functions, because Node sets a standard stream up when it is first touched, and that takes time. */
  stdin(): NodeJS.ReadableStream & { isTTY?: boolean };
  stdout(): OutputStream;
  stderr(): OutputStream;
}

export type OutputStream = Writable & { isTTY?: boolean; columns?: number };

const STDOUT = 1;
/** So much fits into a pipe that nobody reads yet, so writing it holds up no server. */
const PIPE_BYTES = 64 * 1024;

export function processTerminal(): Terminal {
  return {
    cwd: process.cwd(),
    env: process.env,
    stdin: () => process.stdin,
    stdout: once(() => (fstatSync(STDOUT).isCharacterDevice() ? process.stdout : pipedOutput())),
    stderr: () => process.stderr,
  };
}

/** Node's stream for a pipe loads all of its networking. Most output is short, and is written without it. */
function pipedOutput(): Writable {
  let room = PIPE_BYTES;
  // An error reaches the callback of the write too.
  const stream = once(() => process.stdout.on("error", () => {}));
  return new Writable({
    writev(chunks: { chunk: Buffer }[], done): void {
      let rest = chunks.map(({ chunk }) => chunk);
      room -= rest.reduce((sum, { length }) => sum + length, 0);
      if (room >= 0) rest = writeAtOnce(Buffer.concat(rest));
      const last = rest.pop();
      if (!last) done();
      else {
        stream().cork();
        for (const bytes of rest) stream().write(bytes);
        stream().write(last, done);
        stream().uncork();
      }
    },
  });
}

/** Gives what is left over. Node's stream then waits for room, or meets the same error and reports it. */
function writeAtOnce(bytes: Buffer): Buffer[] {
  try {
    const written = writeSync(STDOUT, bytes);
    return written < bytes.length ? [bytes.subarray(written)] : [];
  } catch {
    return [bytes];
  }
}

import type { Writable } from "node:stream";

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

export function processTerminal(): Terminal {
  return {
    cwd: process.cwd(),
    env: process.env,
    stdin: () => process.stdin,
    stdout: () => process.stdout,
    stderr: () => process.stderr,
  };
}

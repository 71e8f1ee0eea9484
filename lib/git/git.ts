import type { Socket } from "node:net";
import { once } from "../model/collections.ts";
import { MarginError } from "../model/errors.ts";
import { type Environment, findGit } from "./programs.ts";

export type { Environment };

export interface RunOptions {
  /** Standard input. Must not be empty: simple-git would leave the stream open, and git waiting. */
  input?: string | Buffer;
  env?: Environment;
  /** Set for commands that can leave a process behind with our pipes open, as ssh and credential caches do. */
  mayLeaveDaemon?: boolean;
}

export interface GitResult {
  exitCode: number;
  stdout: Buffer;
  stderr: string;
}

const DAEMON_WAIT_MS = 250;

const loadSimpleGit = once(() => import("simple-git"));

/** A path that git must not read as a pattern. */
export function literalPath(path: string): string {
  return `:(literal)${path}`;
}

/** Selects every path but those in a top-level folder. */
export function exceptFolder(folder: string): string {
  return `:(top,exclude,literal)${folder}`;
}

/** These variables would change what `literalPath` means, so they are unset. */
const PLAIN_PATHSPECS = {
  GIT_LITERAL_PATHSPECS: undefined,
  GIT_GLOB_PATHSPECS: undefined,
  GIT_NOGLOB_PATHSPECS: undefined,
  GIT_ICASE_PATHSPECS: undefined,
};

/** Unset these to run git in another repository. In a hook they are set, and would lead back to this one. */
export const REPOSITORY_UNSET: Environment = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_COMMON_DIR: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_OBJECT_DIRECTORY: undefined,
  GIT_PREFIX: undefined,
};

/** Splits the output of a command run with `-z`. */
export function splitAtNul(output: string): string[] {
  return output.split("\0").slice(0, -1);
}

/** The input of a command run with `--stdin`. */
export function asLines(items: readonly string[]): string {
  return `${items.join("\n")}\n`;
}

/** Runs git in one folder, with the user's own environment. */
export class Git {
  readonly folder: string;
  readonly #env: Environment;
  readonly #program = once(() => findGit(this.#env));

  constructor(folder: string, env: Environment) {
    this.folder = folder;
    // Reading must never take index.lock away from the user's own commands.
    this.#env = { ...env, ...PLAIN_PATHSPECS, GIT_OPTIONAL_LOCKS: "0" };
  }

  /** Does not throw when git fails: the caller reads the exit code. */
  async run(args: readonly string[], options: RunOptions = {}): Promise<GitResult> {
    const { simpleGit } = await loadSimpleGit();
    const env = { ...this.#env, ...options.env };
    let ending: { exitCode: number; stdErr: Buffer[] } | undefined;
    let pipes: Pipe[] = [];
    await simpleGit({
      baseDir: this.folder,
      binary: this.#program(),
      // simple-git guards against variables and settings from strangers. These are the user's own, and without them
      // SSH, credentials and running inside a hook all break.
      allowEnvironment: Object.keys(env),
      allowConfig: ["*"],
      unsafe: { allowUnsafeConfigEnvCount: true, allowAbbreviatedOptions: true, allowUnsafeCustomBinary: true },
      // Its own wait after git exits cuts the output short if it is brief, and keeps the process alive if it is long.
      completion: { onClose: true, onExit: options.mayLeaveDaemon ?? false },
      input: () => options.input,
      // Only this callback gets the exit code. By default, exit 1 without a message counts as success.
      errors: (_error, { exitCode, stdOut, stdErr }) => {
        // Emptied, or simple-git would decode it all.
        stdOut.length = 0;
        ending = { exitCode, stdErr };
        return undefined;
      },
    })
      .env(env)
      .outputHandler((_command, stdout, stderr) => {
        pipes = [listen(stdout as Socket), listen(stderr as Socket)];
        skipSilenceDelay(stdout as Socket);
      })
      .raw([...args]);
    if (!ending) throw new MarginError("failure", "git could not be started");
    if (options.mayLeaveDaemon) await drain(pipes);
    const [stdout = [], stderr = []] = pipes.map(({ chunks }) => chunks);
    // If git could not be started, only simple-git has the reason.
    const said = Buffer.concat(stderr.length > 0 ? stderr : ending.stdErr).toString();
    return { exitCode: ending.exitCode, stdout: Buffer.concat(stdout), stderr: said };
  }

  /** Standard output. A failure is an error. */
  async bytes(args: readonly string[], options?: RunOptions): Promise<Buffer> {
    const result = await this.run(args, options);
    if (result.exitCode !== 0) throw gitFailure(args, result);
    return result.stdout;
  }

  /** Standard output without its last newline. A failure is an error. */
  async text(args: readonly string[], options?: RunOptions): Promise<string> {
    return withoutLastNewline(await this.bytes(args, options));
  }

  /** The lines of standard output that are not empty. A failure is an error. */
  async lines(args: readonly string[], options?: RunOptions): Promise<string[]> {
    return (await this.text(args, options)).split("\n").filter(Boolean);
  }

  /** Like `text`, for a question that git answers with "no" by one of these exit codes. Any other is an error. */
  async ask(
    args: readonly string[],
    { no = [1], ...options }: RunOptions & { no?: number[] } = {},
  ): Promise<string | undefined> {
    const result = await this.run(args, options);
    if (result.exitCode === 0) return withoutLastNewline(result.stdout);
    if (no.includes(result.exitCode)) return undefined;
    throw gitFailure(args, result);
  }

  /** Like `bytes`, for a quick command whose caller cannot wait for a promise. An exit code in `no` is no error. */
  bytesNow(
    args: readonly string[],
    { no = [], env, ...options }: Pick<RunOptions, "input" | "env"> & { no?: number[]; timeout?: number } = {},
  ): Buffer {
    // Loaded only here, since the quickest commands start no process.
    const { spawnSync } = process.getBuiltinModule("node:child_process");
    const run = spawnSync(this.#program(), args, {
      ...options,
      cwd: this.folder,
      env: { ...this.#env, ...env },
      maxBuffer: Infinity,
      windowsHide: true,
    });
    if (run.status === null) throw run.error ?? new MarginError("failure", `git was ended by ${run.signal}`);
    if (run.status === 0 || no.includes(run.status)) return run.stdout;
    throw gitFailure(args, { exitCode: run.status, stdout: run.stdout, stderr: run.stderr.toString() });
  }

  /** Like `bytes`, but a partial clone stays off the network, and the output may end at an object that it lacks. */
  async offline(args: readonly string[], input?: string | Buffer): Promise<{ output: Buffer; isWhole: boolean }> {
    const result = await this.run(args, { input, env: { GIT_NO_LAZY_FETCH: "1", LANGUAGE: "en" } });
    const isWhole = result.exitCode === 0;
    if (isWhole || /lazy fetching disabled|promisor remote/.test(result.stderr))
      return { output: result.stdout, isWhole };
    throw gitFailure(args, result);
  }
}

export function gitFailure(args: readonly string[], { exitCode, stderr }: GitResult): MarginError {
  const command = args.find((word) => word !== "-c" && !word.includes("="));
  return new MarginError("failure", `git ${command} failed: ${stderr.trim() || `exit code ${exitCode}`}`);
}

function withoutLastNewline(output: Buffer): string {
  return output.toString().replace(/\n$/, "");
}

interface Pipe {
  socket: Socket;
  chunks: Buffer[];
  closed: Promise<unknown>;
}

function listen(socket: Socket): Pipe {
  const chunks: Buffer[] = [];
  socket.on("data", (chunk: Buffer) => chunks.push(chunk));
  return { socket, chunks, closed: new Promise((resolve) => socket.once("close", resolve)) };
}

/** Waits for the output of a git that has exited. A daemon that holds the pipes open delays us only briefly. */
async function drain(pipes: readonly Pipe[]): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await new Promise((resolve) => {
    // Timers run before pending reads, so a process that was busy until the deadline gets one more turn to read.
    timer = setTimeout(() => setImmediate(resolve), DAEMON_WAIT_MS);
    void Promise.all(pipes.map(({ closed }) => closed)).then(resolve);
  });
  clearTimeout(timer);
  for (const { socket } of pipes) if (!socket.destroyed) socket.unref();
}

/** simple-git sleeps for 50 ms after a command that printed nothing. An empty chunk counts as output. */
function skipSilenceDelay(stdout: Socket): void {
  process.nextTick(() => stdout.emit("data", Buffer.alloc(0)));
}

/** An error that quotes git or a hook. Git's hints are left out, since they are for someone who ran it by hand. */
export function refusal(what: string, { stdout, stderr }: GitResult, hint: string): MarginError {
  const said = `${stdout}${stderr}`.split(/ *\n/).filter((line) => line.trim() !== "" && !line.startsWith("hint:"));
  return new MarginError("failure", [what, ...said].join("\n"), { hint });
}

import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
export const MARGIN = join(PROJECT, "bin", "margin.js");

export const ADA = { id: "ada@example.com", name: "Ada" };
export const BO = { id: "bo@example.com", name: "Bo" };

const GIT_CONFIG = `[user]
  name = ${ADA.name}
  email = ${ADA.id}
[init]
  defaultBranch = main
[pull]
  rebase = false
[protocol "file"]
  allow = always
# Background maintenance races with the removal of the sandbox.
[gc]
  auto = 0
[maintenance]
  auto = false
[receive]
  autogc = false
[core]
  fsync = none
`;

type Files = Record<string, string | Uint8Array>;
/** A variable that is `undefined` is unset. */
type Env = Record<string, string | undefined>;

export interface RunOptions {
  input?: string | Uint8Array;
  env?: Env;
  /** Absolute, or from the folder's root. */
  cwd?: string;
}

export interface Run {
  stdout: string;
  stderr: string;
  /** `null` when a signal ended the process. */
  code: number | null;
}

export interface Running {
  child: ChildProcessWithoutNullStreams;
  done: Promise<Run>;
}

/** A temporary folder with its own home and git settings, removed when the current test ends. */
export class Sandbox {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), "margin-test-")));
  readonly home = join(this.root, "home");
  /** All the variables that a process in the sandbox gets. */
  readonly env: Env = {
    PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
    HOME: this.home,
    TZ: "UTC",
    LC_ALL: "C",
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_ATTR_NOSYSTEM: "1",
    GIT_CEILING_DIRECTORIES: this.root,
    GIT_TERMINAL_PROMPT: "0",
  };

  constructor() {
    mkdirSync(this.home);
    writeFileSync(join(this.home, ".gitconfig"), GIT_CONFIG);
    onTestFinished(() => rmSync(this.root, { recursive: true, force: true, maxRetries: 3 }));
  }

  /** A plain folder, outside any repository. */
  folder(name: string, files: Files = {}): Repo {
    const folder = new Repo(this, this.unusedPath(name));
    mkdirSync(folder.dir, { recursive: true });
    for (const [path, content] of Object.entries(files)) folder.write(path, content);
    return folder;
  }

  /** A repository on `main` with these files committed. With no files it has no commit. */
  repo(files: Files = {}, name = "repo"): Repo {
    const repo = this.folder(name, files);
    repo.git("init", "--quiet");
    if (Object.keys(files).length > 0) repo.commit("Start");
    return repo;
  }

  private unusedPath(name: string): string {
    let path = join(this.root, name);
    for (let count = 2; existsSync(path); count++) path = join(this.root, `${name}-${count}`);
    return path;
  }
}

export class Repo {
  readonly sandbox: Sandbox;
  readonly dir: string;

  constructor(sandbox: Sandbox, dir: string) {
    this.sandbox = sandbox;
    this.dir = dir;
  }

  path(path: string): string {
    return resolve(this.dir, path);
  }

  exists(path: string): boolean {
    return existsSync(this.path(path));
  }

  read(path: string): string {
    return this.readBytes(path).toString();
  }

  readBytes(path: string): Buffer {
    return readFileSync(this.path(path));
  }

  write(path: string, content: string | Uint8Array, flag = "w"): void {
    mkdirSync(dirname(this.path(path)), { recursive: true });
    writeFileSync(this.path(path), content, { flag });
  }

  append(path: string, content: string | Uint8Array): void {
    this.write(path, content, "a");
  }

  /** Runs any program to its end, whatever its exit code. */
  run(program: string, args: string[], options: RunOptions = {}): Run {
    const run = spawnSync(program, args, { ...this.settings(options), input: options.input, maxBuffer: 2 ** 28 });
    // A program may exit without reading its input.
    if (run.error && run.status === null) throw run.error;
    return { stdout: run.stdout.toString(), stderr: run.stderr.toString(), code: run.status };
  }

  /** Starts any program. Its input stays open unless `input` is given; it is killed if it outlives the test. */
  start(program: string, args: string[], options: RunOptions = {}): Running {
    const child = spawn(program, args, this.settings(options));
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].setEncoding("utf8").on("data", (text) => {
        output[stream] += text;
      });
    }
    child.stdin.on("error", () => {});
    if (options.input !== undefined) child.stdin.end(options.input);
    const done = new Promise<Run>((settle, fail) => {
      child.on("error", fail).on("close", (code) => settle({ ...output, code }));
    });
    onTestFinished(async () => {
      child.kill("SIGKILL");
      await done;
    });
    return { child, done };
  }

  /** Git's output without its last newline. Throws if git fails; `run("git", …)` does not. */
  git(...args: string[]): string {
    return succeeded(this.run("git", args)).replace(/\n$/, "");
  }

  /** Commits everything, and gives the commit's id. */
  commit(message = "Change"): string {
    this.git("add", "--all");
    this.git("commit", "--quiet", "--message", message);
    return this.headFromFiles() ?? this.git("rev-parse", "HEAD");
  }

  /** Runs the built command line. */
  margin(args: string[], options?: RunOptions): Run {
    return this.run(process.execPath, [MARGIN, ...args], options);
  }

  /** Like `margin`, without waiting. */
  spawn(args: string[], options?: RunOptions): Running {
    return this.start(process.execPath, [MARGIN, ...args], options);
  }

  /** What a command prints with `--json`. Throws if it fails. */
  json(args: string[], options?: RunOptions) {
    return JSON.parse(succeeded(this.margin([...args, "--json"], options)));
  }

  /** The library, in this process. It is loaded here so that tests of the command line need not pay for it. */
  async open(options: { env?: Env; [option: string]: unknown } = {}) {
    const { openRepository } = await import("../../lib/index.ts");
    return openRepository(this.dir, { ...options, env: this.settings(options).env });
  }

  /** What operations are handed, for those that a test runs with `perform`. */
  async workspace(options: { env?: Env; [option: string]: unknown } = {}) {
    const { openWorkspace } = await import("../../lib/core/workspace.ts");
    return openWorkspace(this.dir, { ...options, env: this.settings(options).env });
  }

  /** `flags` are those of `git clone`. */
  clone(name = "clone", ...flags: string[]): Repo {
    const clone = this.sandbox.folder(name);
    this.git("clone", "--quiet", ...flags, pathToFileURL(this.dir).href, clone.dir);
    return clone;
  }

  shallowClone(name = "shallow"): Repo {
    return this.clone(name, "--depth=1");
  }

  /** A bare copy that becomes this repository's `origin`. */
  remote(): Repo {
    const remote = this.clone("remote.git", "--bare");
    this.git("remote", "add", "origin", remote.dir);
    this.git("push", "--quiet", "--set-upstream", "origin", "HEAD");
    return remote;
  }

  /** A linked worktree on a new branch. */
  worktree(branch: string): Repo {
    const worktree = this.sandbox.folder(branch);
    this.git("worktree", "add", "--quiet", "-b", branch, worktree.dir);
    return worktree;
  }

  /** Spares a process in an ordinary checkout. */
  private headFromFiles(): string | undefined {
    const ref = this.exists(".git/HEAD") && /^ref: (.+)/.exec(this.read(".git/HEAD"))?.[1];
    return ref && this.exists(`.git/${ref}`) ? this.read(`.git/${ref}`).trim() : undefined;
  }

  private settings({ cwd = ".", env }: RunOptions): { cwd: string; env: Env } {
    const variables = Object.entries({ ...this.sandbox.env, ...env }).filter(([, value]) => value !== undefined);
    return { cwd: this.path(cwd), env: Object.fromEntries(variables) };
  }
}

/** A repository in a sandbox of its own: what most tests begin with. */
export function createRepo(files: Files = {}): Repo {
  return new Sandbox().repo(files);
}

/** The standard output of a run that must have exited with 0. */
export function succeeded(run: Run): string {
  if (run.code !== 0) throw new Error(`exit ${run.code}\n${run.stdout}${run.stderr}`);
  return run.stdout;
}

/**
 * A run as one text for an inline snapshot, without what differs from run to run.
 * Each of `ids`, whole or shortened, becomes `<id1>`, `<id2>`…; ids in JSON output need no naming.
 */
export function render(run: Run, ids: string[] = []): string {
  let text = `${run.stdout}${run.stderr && `--- stderr\n${run.stderr}`}${run.code === 0 ? "" : `--- exit ${run.code}\n`}`;
  const inJson = [...text.matchAll(/"(?:id|parentId)": ?"([a-z0-9]{12})"/g)].map((match) => match[1]);
  const known = [...new Set([...ids, ...inJson])];
  known.forEach((id, index) => {
    const prefixes = Array.from({ length: id.length - 3 }, (_, cut) => id.slice(0, id.length - cut));
    text = text.replace(new RegExp(`(?:${prefixes.join("|")})\\b`, "g"), `<id${index + 1}>`);
  });
  return text
    .replace(/[^\s"'`]*margin-test-\w{6}/g, "<sandbox>")
    .replace(/\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?Z?)?|just now|\d+ \w+ ago/g, "<time>");
}

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { list } from "../../lib/core/operations/list.ts";
import { type Operation, perform } from "../../lib/core/operations/operation.ts";
import { openWorkspace } from "../../lib/core/workspace.ts";
import type { Environment } from "../../lib/git/git.ts";
import type { Comment } from "../../lib/index.ts";

/** Flags for `git clone` that spare git the processes and the waits that change no result. */
export const THRIFT = ["--config=maintenance.auto=false", "--config=receive.autogc=false", "--config=core.fsync=none"];

/** A folder and the sealed variables to use in it. A test and a benchmark each bring their own. */
export class Place {
  readonly dir: string;
  readonly env: Environment;

  constructor(dir: string, env: Environment) {
    this.dir = dir;
    this.env = env;
    mkdirSync(dir, { recursive: true });
  }

  within(name: string): Place {
    return new Place(this.path(name), this.env);
  }

  path(name: string): string {
    return join(this.dir, name);
  }

  write(name: string, contents: string | Uint8Array): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), contents);
  }

  git(...args: string[]): string {
    const { status, stdout, stderr } = spawnSync("git", args, { cwd: this.dir, env: this.env, encoding: "utf8" });
    if (status !== 0) throw new Error(`git ${args.join(" ")} failed in ${this.dir}:\n${stdout}${stderr}`);
    return stdout.trim();
  }

  /** Commits everything, if there is anything. */
  commit(): void {
    this.git("add", "--all");
    if (this.git("status", "--porcelain") !== "") this.git("commit", "--quiet", "--message", "Change");
  }

  /** Runs an operation in this process, remembering nothing from the last. */
  async run<Input, Result>(operation: Operation<Input, Result>, input: NoInfer<Input>): Promise<Result> {
    return perform(await openWorkspace(this.dir, { env: this.env }), operation, input);
  }

  /** Every comment and reply. */
  comments(): Promise<Comment[]> {
    return this.run(list, { status: "all", parent: "all" });
  }
}

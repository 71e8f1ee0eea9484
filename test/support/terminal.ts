import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { main } from "../../lib/cli/main.ts";
import { type Repo, type Run, type RunOptions, succeeded } from "./sandbox.ts";

/** Runs the command line in this process, which is quick, with streams that can pose as a terminal. */
export async function cli(
  repo: Repo,
  args: string[],
  options: RunOptions & { isTTY?: boolean; columns?: number } = {},
): Promise<Run> {
  const { isTTY, columns, input = "", cwd = ".", env } = options;
  const [stdout, stderr] = [new PassThrough(), new PassThrough()].map((stream) =>
    Object.assign(stream, { isTTY, columns }),
  );
  const stdin = Object.assign(Readable.from([Buffer.from(input)]), { isTTY });
  const printed = Promise.all([text(stdout), text(stderr)]);
  const streams = { stdin: () => stdin, stdout: () => stdout, stderr: () => stderr };
  const code = await main(args, { cwd: repo.path(cwd), env: { ...repo.sandbox.env, ...env }, ...streams });
  stdout.end();
  stderr.end();
  const [out, err] = await printed;
  return { stdout: out, stderr: err, code };
}

/** What a command prints with `--json`. Throws if it fails. */
export async function json(repo: Repo, ...args: string[]) {
  return JSON.parse(succeeded(await cli(repo, [...args, "--json"])));
}

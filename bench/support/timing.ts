import { spawnSync } from "node:child_process";
import { ENV } from "./repository.ts";

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}

/** Milliseconds for one whole Node process, whose output is read through a pipe. */
export function timeNode(args: readonly string[], cwd?: string): number {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, env: ENV, maxBuffer: 2 ** 30 });
  const elapsed = performance.now() - start;
  if (status !== 0) throw new Error(`node ${args.join(" ")} exited with ${status}: ${stderr}`);
  return elapsed;
}

/** What every figure is a ratio to. Measure it in between the runs that it is compared with. */
export function timeBareNode(): number {
  return timeNode(["-e", "0"]);
}

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ENV, scratchFolder } from "./repository.ts";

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

// On Linux, maxRSS starts from that of the process that forked.
const PROBE = `process.on("exit", () => {
  const fs = require("fs");
  const status = fs.existsSync("/proc/self/status") ? fs.readFileSync("/proc/self/status", "utf8") : "";
  fs.writeSync(3, /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
});`;

/** The most memory that one Node process held. It is a run of its own, since the probe would slow a timed one. */
export function peakMegabytes(args: readonly string[], cwd?: string): number {
  const probe = join(scratchFolder(), "probe.cjs");
  writeFileSync(probe, PROBE);
  const stdio = Array.from({ length: 4 }, () => "pipe" as const);
  const { output } = spawnSync(process.execPath, ["--require", probe, ...args], {
    cwd,
    env: ENV,
    stdio,
    maxBuffer: 2 ** 30,
  });
  return Math.round(Number(output[3]) / 1024);
}

import { mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import lockfile from "proper-lockfile";
import { MarginError, systemCode } from "../model/errors.ts";
import { statIfPresent } from "./files.ts";

/** How long the lock of a killed writer holds the others up. */
const STALE_MS = 3000;
const REFRESH_MS = 1000;
const PATIENCE_SECONDS = 120;
const MAX_PAUSE_MS = 100;
const MAX_REFUSALS = 20;

// Node ignores this signal, so that a write past `ulimit -f` fails and can be taken back. proper-lockfile's exit handler
// dies of it instead, unless someone else listens.
process.on("SIGXFSZ", () => {});

/**
 * Runs `work` when it is this process's turn to write.
 *
 * The lock orders writers but cannot be relied on to exclude them: several processes that take over one stale lock
 * together can all believe that they hold it. So every step under it has to be safe by itself, as `appendLines` is.
 * `work` must let the event loop turn about once a second, or the lock goes stale.
 */
export async function withWriteLock<Result>(stateDir: string, work: () => Promise<Result>): Promise<Result> {
  const release = await acquire(join(stateDir, "write.lock")).catch((cause) => {
    if (!["EROFS", "EACCES", "EPERM"].includes(systemCode(cause) ?? "")) throw cause;
    throw new MarginError("failure", `nothing was written, because ${dirname(stateDir)} is read-only`, {
      hint: "A write takes its lock there. In an agent's sandbox, allow writes to that folder, or use margin's MCP server, which runs outside it. Otherwise check its owner and permissions.",
      cause,
    });
  });
  try {
    return await work();
  } finally {
    // Fails when another process has taken the lock over, which leaves nothing to release.
    await release().catch(() => {});
  }
}

async function acquire(path: string): Promise<() => Promise<void>> {
  mkdirSync(dirname(path), { recursive: true });
  const deadline = process.uptime() + PATIENCE_SECONDS;
  let refusals = 0;
  for (let pause = 4; ; pause = Math.min(pause * 2, MAX_PAUSE_MS)) {
    try {
      return await lockfile.lock(path, {
        lockfilePath: path,
        realpath: false,
        stale: STALE_MS,
        update: REFRESH_MS,
        // The default throws from a timer, which would end the process in the middle of a write.
        onCompromised: () => {},
      });
    } catch (error) {
      // ENOENT: a rival removed the lock that we had just made, taking it for the stale one.
      // EPERM: on Windows, the last holder's lock is still being removed. If it lasts, it is a real refusal.
      refusals = systemCode(error) === "EPERM" ? refusals + 1 : 0;
      if (refusals > MAX_REFUSALS || !["ELOCKED", "ENOENT", "EPERM"].includes(systemCode(error) ?? "")) throw error;
      // After the clock is set back, a dead writer's lock would look fresh until the clock caught up.
      if ((statIfPresent(path)?.mtimeMs ?? 0) > Date.now() + STALE_MS) rmSync(path, { recursive: true, force: true });
      if (process.uptime() > deadline) {
        throw new MarginError("failure", "another margin process has been writing for two minutes", {
          hint: `Wait for it to finish. If none is running, remove ${path}.`,
        });
      }
      await sleep(pause * (0.5 + Math.random()));
    }
  }
}

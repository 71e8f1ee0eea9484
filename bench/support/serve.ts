import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { ENV, MARGIN } from "./repository.ts";

/** Starts `margin serve` on a free port. */
export async function serve(cwd: string, ...options: string[]): Promise<{ url: string; stop(): void }> {
  const args = [MARGIN, "serve", ...options, "--no-open", "--port", "0"];
  const child = spawn(process.execPath, args, { cwd, env: ENV, stdio: ["ignore", "pipe", "inherit"] });
  for await (const url of createInterface(child.stdout)) return { url, stop: () => child.kill() };
  throw new Error("margin serve printed no URL");
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { init } from "../../lib/core/operations/init.ts";
import { ALL_LAYOUTS, type AnyLayout } from "../../lib/store/side-store.ts";
import type { Place } from "../support/place.ts";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
export const DOCUMENTS = ["a.md", "b.md", "c.md"];

export interface Launch {
  input?: string;
  /** The step of its writing at which it dies, or at which `command` runs. */
  step?: number;
  command?: string;
  /** Leaves its lock looking fresh when it dies. */
  keepsLock?: boolean;
  /** Milliseconds after which it is killed from outside. */
  timeout?: number;
  /** In blocks of 512 bytes. */
  fileSizeLimit?: number;
  uid?: number;
  /** Another copy of margin. */
  project?: string;
}

export interface Ending {
  /** Null when it was killed. */
  code: number | null;
  stderr: string;
}

/** With no names, all of them. */
export function layoutsNamed(names: readonly string[]): AnyLayout[] {
  const layouts = ALL_LAYOUTS.filter((layout) => names.length === 0 || names.includes(layout));
  if (layouts.length < names.length) throw new Error(`a layout is one of: ${ALL_LAYOUTS.join(", ")}`);
  return layouts;
}

export async function startRepository(place: Place, layout: AnyLayout): Promise<Place> {
  const repo = place.within(layout);
  repo.git("init", "--quiet");
  for (const document of DOCUMENTS) repo.write(document, "Text\n");
  await repo.run(init, { layout });
  repo.commit();
  return repo;
}

/** Runs the built command line as a process of its own. */
export async function launch(repo: Place, args: readonly string[], how: Launch = {}): Promise<Ending> {
  const { step, command, keepsLock, timeout, fileSizeLimit, uid, project = PROJECT } = how;
  const preload = step === undefined ? [] : ["--require", builtPreload(repo)];
  const limit = fileSizeLimit === undefined ? [] : ["sh", "-c", `ulimit -f ${fileSizeLimit}; exec "$@"`, "sh"];
  const [program = "", ...words] = [...limit, process.execPath, ...preload, `${project}/bin/margin.js`, ...args];
  const env = { ...repo.env, FAULT_STEP: `${step}`, FAULT_COMMAND: command, FAULT_KEEPS_LOCK: keepsLock ? "1" : "" };
  const child = spawn(program, words, { cwd: repo.dir, env, uid, timeout, killSignal: "SIGKILL" });
  child.stdin.on("error", () => {}).end(how.input);
  child.stdout.resume();
  const [stderr] = await Promise.all([text(child.stderr), once(child, "close")]);
  return { code: child.exitCode, stderr };
}

function builtPreload(repo: Place): string {
  const outfile = repo.path(".git/preload.cjs");
  const entryPoints = [`${PROJECT}/bench/faults/preload.ts`];
  if (!existsSync(outfile)) buildSync({ entryPoints, outfile, bundle: true, platform: "node" });
  return outfile;
}

/** Input for `margin batch`: one comment on each document, in turn. */
export function batchOf(bodies: readonly string[]): string {
  const operations = bodies.map((body, index) => ({ op: "add", document: DOCUMENTS[index % DOCUMENTS.length], body }));
  return operations.map((operation) => JSON.stringify(operation)).join("\n");
}

export async function listedBodies(repo: Place): Promise<Set<string>> {
  return new Set((await repo.comments()).map(({ body }) => body));
}

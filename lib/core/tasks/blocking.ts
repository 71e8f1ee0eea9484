import type { Thread } from "../../model/thread.ts";
import type { Workspace } from "../workspace.ts";
import type { Task } from "./task.ts";

export const LOOKUP_FIELD = {
  type: "boolean",
  describe: "Ask for the state of linked tasks elsewhere, such as GitHub issues",
} as const;

/** The providers are loaded only if there is something to ask. */
export async function lookUp(workspace: Workspace, uris: readonly string[]): Promise<Map<string, Task>> {
  return uris.length === 0 ? new Map() : (await import("./look-up.ts")).lookUpTasks(workspace, uris);
}

function blockingUris({ links }: Thread): string[] {
  return links.filter(({ type }) => type === "blocked-by").map(({ target }) => target);
}

/** The URIs that still block each thread, by its id: all that are not known to be closed. */
export async function findBlockingTasks(
  workspace: Workspace,
  threads: readonly Thread[],
  lookup: boolean | undefined,
): Promise<Map<string, string[]>> {
  const tasks = await lookUp(workspace, lookup ? threads.flatMap(blockingUris) : []);
  for (const [uri, { reason }] of tasks)
    if (reason !== undefined) workspace.warn({ level: "warning", message: `${uri} counts as open: ${reason}` });
  return new Map(
    threads.map((thread) => [thread.id, blockingUris(thread).filter((uri) => tasks.get(uri)?.state !== "closed")]),
  );
}

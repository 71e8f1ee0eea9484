import { type BatchOperation, type BatchOptions, type BatchOutcome, numbered, runBatch } from "./batch.ts";
import { camelCase, inKeys } from "./core/fields.ts";
import type { WaitInput, WaitResult } from "./core/live/wait.ts";
import type { WatchEvent, Watcher } from "./core/live/watch.ts";
import { type Operation, perform } from "./core/operations/operation.ts";
import type { ReanchorInput } from "./core/operations/reanchor.ts";
import type { Comment } from "./core/results/comment.ts";
import { openWorkspace, type Workspace, type WorkspaceOptions } from "./core/workspace.ts";
import { toMarginError } from "./model/errors.ts";
import { type OPERATIONS, type OperationName, ROWS } from "./operations.ts";

type Method<Name extends OperationName> =
  (typeof OPERATIONS)[Name]["operation"] extends Operation<infer Input, infer Result>
    ? Partial<Input> extends Input
      ? (input?: Input) => Promise<Result>
      : (input: Input) => Promise<Result>
    : never;

type CamelCase<Name> = Name extends `${infer First}-${infer Rest}` ? `${First}${Capitalize<Rest>}` : Name;

/** The operations whose name starts with `Prefix`, by the rest of it. */
type Methods<Prefix extends string> = {
  [Name in OperationName as Name extends `${Prefix}${infer Rest}`
    ? Rest extends `${string} ${string}`
      ? never
      : CamelCase<Rest>
    : never]: Method<Name>;
};

/**
 * The commands, as methods. Each reads the files as they are when it is called, and a write is on disk when its promise
 * resolves. Each rejects with a `MarginError`. None asks before it deletes.
 */
export interface Repository extends Omit<Methods<"">, "reanchor"> {
  /** The absolute path of the work tree. */
  readonly root: string;
  readonly memory: Methods<"memory ">;
  readonly github: Methods<"github ">;
  reanchor(input: ReanchorInput & { all: true }): Promise<Comment[]>;
  reanchor(input: ReanchorInput & { id: string }): Promise<Comment>;
  /** Calls `listener` with `ready`, and then with each change until the watcher is closed. */
  watch(listener: (event: WatchEvent) => void): Promise<Watcher>;
  /** Rejects with the signal's reason if that is aborted first. */
  wait(input?: WaitInput, options?: { signal?: AbortSignal }): Promise<WaitResult>;
  /** Writes all of the operations or none, unless `keepGoing`. */
  batch(operations: readonly BatchOperation[], options?: BatchOptions): Promise<BatchOutcome[]>;
}

/** Opens the repository that `folder` is in. Relative document paths start from that folder. */
export async function openRepository(folder = ".", options: WorkspaceOptions = {}): Promise<Repository> {
  const workspace = await openWorkspace(folder, options).catch(rethrow);
  const others: Pick<Repository, "root" | "watch" | "wait" | "batch"> = {
    root: workspace.root,
    watch: async (listener) => (await import("./core/live/watch.ts")).watchThreads(workspace, listener).catch(rethrow),
    wait: async (input = {}, { signal } = {}) => (await import("./core/live/wait.ts")).wait(workspace, input, signal),
    batch: (operations, batchOptions) => runBatch(workspace, numbered(operations), batchOptions),
  };
  return { ...methodsOf(workspace), ...others } as Repository;
}

/** `memory add` becomes `memory.add`, and a name with a hyphen takes camel case. */
function methodsOf(workspace: Workspace): Record<string, object> {
  const methods: Record<string, object> = {};
  for (const { operation } of ROWS) {
    const [first = "", second] = camelCase(operation.name).split(" ");
    const method = (input?: unknown): Promise<unknown> =>
      // Programs may match on a message, so only the hint is reworded.
      perform(workspace, operation, input ?? {}).catch((error) =>
        Promise.reject(inKeys(error, operation.fields, { keepMessage: true })),
      );
    methods[first] = second === undefined ? method : { ...methods[first], [second]: method };
  }
  return methods;
}

function rethrow(error: unknown): never {
  throw toMarginError(error);
}

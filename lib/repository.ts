import { type BatchOperation, type BatchOptions, type BatchOutcome, runBatch } from "./batch.ts";
import type { WaitInput, WaitResult } from "./core/live/wait.ts";
import type { WatchEvent, Watcher } from "./core/live/watch.ts";
import { type AddInput, add } from "./core/operations/add.ts";
import { type ApplyInput, type ApplyResult, apply } from "./core/operations/apply.ts";
import { type CheckInput, type CheckResult, check } from "./core/operations/check.ts";
import { type ClearInput, clear, type PruneInput, prune } from "./core/operations/clear.ts";
import { type CompactInput, type CompactResult, compact } from "./core/operations/compact.ts";
import { type ContextInput, type ContextResult, context } from "./core/operations/context.ts";
import { type DeleteInput, deleteComment } from "./core/operations/delete.ts";
import { type EditInput, edit } from "./core/operations/edit.ts";
import { type InitInput, type InitResult, init } from "./core/operations/init.ts";
import { type LinkInput, link, unlink } from "./core/operations/link.ts";
import { type ListInput, list, threads } from "./core/operations/list.ts";
import { type LogEntry, type LogInput, log } from "./core/operations/log.ts";
import {
  type MemoryAddInput,
  type MemoryListInput,
  type MemoryRemoveInput,
  memoryAdd,
  memoryList,
  memoryRemove,
} from "./core/operations/memory.ts";
import { type MergeInput, type MergeResult, merge } from "./core/operations/merge.ts";
import { type Operation, perform } from "./core/operations/operation.ts";
import { type ReanchorInput, reanchor } from "./core/operations/reanchor.ts";
import { type RecoverInput, type RecoverResult, recover } from "./core/operations/recover.ts";
import { type ReplyInput, reply } from "./core/operations/reply.ts";
import { type Review, type ReviewInput, review } from "./core/operations/review.ts";
import {
  type MemorySearchInput,
  memorySearch,
  type SearchHit,
  type SearchInput,
  search,
} from "./core/operations/search.ts";
import { type ShowInput, type ShowResult, show } from "./core/operations/show.ts";
import { dismiss, reopen, resolve, type StatusInput } from "./core/operations/status.ts";
import { type SyncInput, type SyncResult, sync } from "./core/operations/sync.ts";
import type { ThreadsInput } from "./core/query/filter.ts";
import type { Comment, Conversation } from "./core/results/comment.ts";
import type { Memory } from "./core/results/memory.ts";
import { openWorkspace, type WorkspaceOptions } from "./core/workspace.ts";
import { exportComments } from "./exchange/export/operation.ts";
import type { ExportInput, ExportResult } from "./exchange/export/request.ts";
import { type GitHubInput, githubPull, githubPush } from "./exchange/github/operations.ts";
import type { GitHubResult } from "./exchange/github/result.ts";
import { importComments } from "./exchange/import/operation.ts";
import type { ImportInput, ImportResult } from "./exchange/import/request.ts";
import { toMarginError } from "./model/errors.ts";

/**
 * The commands, as methods. Each reads the files as they are when it is called, and a write is on disk when its promise
 * resolves. Each rejects with a `MarginError`.
 */
export interface Repository {
  /** The absolute path of the work tree. */
  readonly root: string;

  add(input: AddInput): Promise<Comment>;
  list(input?: ListInput): Promise<Comment[]>;
  /** Like `list`, with each thread's replies. */
  threads(input?: ThreadsInput): Promise<Conversation[]>;
  show(input: ShowInput): Promise<ShowResult>;
  reply(input: ReplyInput): Promise<Comment>;
  edit(input: EditInput): Promise<Comment>;
  delete(input: DeleteInput): Promise<Comment>;
  resolve(input: StatusInput): Promise<Comment[]>;
  dismiss(input: StatusInput): Promise<Comment[]>;
  reopen(input: StatusInput): Promise<Comment[]>;
  reanchor(input: ReanchorInput & { all: true }): Promise<Comment[]>;
  reanchor(input: ReanchorInput & { id: string }): Promise<Comment>;
  apply(input: ApplyInput): Promise<ApplyResult>;
  link(input: LinkInput): Promise<Comment>;
  unlink(input: LinkInput): Promise<Comment>;
  /** Deletes without asking, however many threads match. */
  clear(input?: ClearInput): Promise<Comment[]>;
  prune(input?: PruneInput): Promise<Comment[]>;

  init(input?: InitInput): Promise<InitResult>;
  sync(input?: SyncInput): Promise<SyncResult>;
  merge(input: MergeInput): Promise<MergeResult>;
  review(input?: ReviewInput): Promise<Review>;
  log(input?: LogInput): Promise<LogEntry[]>;
  /** Calls `listener` with `ready`, and then with each change until the watcher is closed. */
  watch(listener: (event: WatchEvent) => void): Promise<Watcher>;
  /** What it finds is a result, not an error. */
  check(input?: CheckInput): Promise<CheckResult>;
  recover(input?: RecoverInput): Promise<RecoverResult>;
  compact(input?: CompactInput): Promise<CompactResult>;

  /** Writes all of the operations or none, unless `keepGoing`. */
  batch(operations: readonly BatchOperation[], options?: BatchOptions): Promise<BatchOutcome[]>;
  context(input?: ContextInput): Promise<ContextResult>;
  search(input: SearchInput): Promise<SearchHit[]>;
  readonly memory: {
    add(input: MemoryAddInput): Promise<Memory>;
    list(input?: MemoryListInput): Promise<Memory[]>;
    search(input: MemorySearchInput): Promise<SearchHit[]>;
    remove(input: MemoryRemoveInput): Promise<Memory>;
  };
  /** Rejects with the signal's reason if that is aborted first. */
  wait(input?: WaitInput, options?: { signal?: AbortSignal }): Promise<WaitResult>;

  import(input: ImportInput): Promise<ImportResult>;
  export(input?: ExportInput): Promise<ExportResult>;
  readonly github: {
    pull(input?: GitHubInput): Promise<GitHubResult>;
    push(input?: GitHubInput): Promise<GitHubResult>;
  };
}

/** Opens the repository that `folder` is in. Relative document paths start from that folder. */
export async function openRepository(folder = ".", options: WorkspaceOptions = {}): Promise<Repository> {
  const workspace = await openWorkspace(folder, options).catch(rethrow);
  const method =
    <Input, Result>(operation: Operation<Input, Result>) =>
    (input?: Input): Promise<Result> =>
      perform(workspace, operation, input ?? {});
  return {
    root: workspace.root,
    add: method(add),
    list: method(list),
    threads: method(threads),
    show: method(show),
    reply: method(reply),
    edit: method(edit),
    delete: method(deleteComment),
    resolve: method(resolve),
    dismiss: method(dismiss),
    reopen: method(reopen),
    reanchor: method(reanchor) as Repository["reanchor"],
    apply: method(apply),
    link: method(link),
    unlink: method(unlink),
    clear: method(clear),
    prune: method(prune),
    init: method(init),
    sync: method(sync),
    merge: method(merge),
    review: method(review),
    log: method(log),
    watch: async (listener) => (await import("./core/live/watch.ts")).watchThreads(workspace, listener).catch(rethrow),
    check: method(check),
    recover: method(recover),
    compact: method(compact),
    batch: (operations, batchOptions) => {
      const items = operations.map((operation, index) => ({ label: `operation ${index + 1}`, read: () => operation }));
      return runBatch(workspace, items, batchOptions);
    },
    context: method(context),
    search: method(search),
    memory: {
      add: method(memoryAdd),
      list: method(memoryList),
      search: method(memorySearch),
      remove: method(memoryRemove),
    },
    wait: async (input = {}, { signal } = {}) => (await import("./core/live/wait.ts")).wait(workspace, input, signal),
    import: method(importComments),
    export: method(exportComments),
    github: { pull: method(githubPull), push: method(githubPush) },
  };
}

function rethrow(error: unknown): never {
  throw toMarginError(error);
}

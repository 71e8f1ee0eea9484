import { toMarginError } from "../model/errors.ts";
import { type BatchOperation, type BatchOptions, type BatchOutcome, runBatch } from "./batch.ts";
import type { Comment, Conversation } from "./comment.ts";
import { type Operation, perform } from "./operation.ts";
import { type AddInput, add } from "./operations/add.ts";
import { type DeleteInput, deleteComment } from "./operations/delete.ts";
import { type EditInput, edit } from "./operations/edit.ts";
import { type InitInput, type InitResult, init } from "./operations/init.ts";
import { type ListInput, list, type ThreadsInput, threads } from "./operations/list.ts";
import { type ReplyInput, reply } from "./operations/reply.ts";
import { type ShowInput, show } from "./operations/show.ts";
import { dismiss, reopen, resolve, type StatusInput } from "./operations/status.ts";
import { openWorkspace, type WorkspaceOptions } from "./workspace.ts";

/**
 * The commands, as methods. Each reads the files as they are when it is called, and a write is on disk when its promise
 * resolves. Each rejects with a `MarginError`.
 */
export interface Repository {
  /** The absolute path of the work tree. */
  readonly root: string;
  init(input?: InitInput): Promise<InitResult>;
  add(input: AddInput): Promise<Comment>;
  list(input?: ListInput): Promise<Comment[]>;
  /** Like `list`, with each thread's replies. */
  threads(input?: ThreadsInput): Promise<Conversation[]>;
  show(input: ShowInput): Promise<Conversation>;
  reply(input: ReplyInput): Promise<Comment>;
  edit(input: EditInput): Promise<Comment>;
  delete(input: DeleteInput): Promise<Comment>;
  resolve(input: StatusInput): Promise<Comment[]>;
  dismiss(input: StatusInput): Promise<Comment[]>;
  reopen(input: StatusInput): Promise<Comment[]>;
  /** Writes all of the operations or none, unless `keepGoing`. */
  batch(operations: readonly BatchOperation[], options?: BatchOptions): Promise<BatchOutcome[]>;
}

/** Opens the repository that `folder` is in. Relative document paths start from that folder. */
export async function openRepository(folder = ".", options: WorkspaceOptions = {}): Promise<Repository> {
  const workspace = await openWorkspace(folder, options).catch((error) => Promise.reject(toMarginError(error)));
  const method =
    <Input, Result>(operation: Operation<Input, Result>) =>
    (input?: Input): Promise<Result> =>
      perform(workspace, operation, input ?? {});
  return {
    root: workspace.root,
    init: method(init),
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
    batch: (operations, batchOptions) =>
      runBatch(
        workspace,
        operations.map((operation, index) => ({ label: `operation ${index + 1}`, read: () => operation })),
        batchOptions,
      ),
  };
}

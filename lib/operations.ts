import { add } from "./core/operations/add.ts";
import { apply } from "./core/operations/apply.ts";
import { branchStatus } from "./core/operations/branch-status.ts";
import { check } from "./core/operations/check.ts";
import { clear, prune } from "./core/operations/clear.ts";
import { compact } from "./core/operations/compact.ts";
import { context } from "./core/operations/context.ts";
import { deleteComment } from "./core/operations/delete.ts";
import { diff } from "./core/operations/diff.ts";
import { edit } from "./core/operations/edit.ts";
import { inbox } from "./core/operations/inbox.ts";
import { init } from "./core/operations/init.ts";
import { land } from "./core/operations/land.ts";
import { link, unlink } from "./core/operations/link.ts";
import { list, threads } from "./core/operations/list.ts";
import { log } from "./core/operations/log.ts";
import { memoryAdd, memoryList, memoryRemove } from "./core/operations/memory.ts";
import { merge } from "./core/operations/merge.ts";
import type { Operation } from "./core/operations/operation.ts";
import { reanchor } from "./core/operations/reanchor.ts";
import { recover } from "./core/operations/recover.ts";
import { reply } from "./core/operations/reply.ts";
import { requestReview } from "./core/operations/request-review.ts";
import { review } from "./core/operations/review.ts";
import { memorySearch, search } from "./core/operations/search.ts";
import { show } from "./core/operations/show.ts";
import { dismiss, reopen, resolve } from "./core/operations/status.ts";
import { sync } from "./core/operations/sync.ts";
import { approve, requestChanges } from "./core/operations/verdict.ts";
import { exportComments } from "./exchange/export/operation.ts";
import { githubPull, githubPush } from "./exchange/github/operations.ts";
import { importComments } from "./exchange/import/operation.ts";

/** `writes` only adds, and another operation can take it back. `destroys` hides or replaces what someone wrote. */
export type Effect = "reads" | "writes" | "destroys";

export interface Row {
  operation: Operation<object, unknown>;
  effect: Effect;
  /** Only for operations that do nothing but read and plan, and that name no file but a document. */
  batch?: true;
  /** Not for operations that read or write a file of the caller's choosing. */
  http?: true;
  /** The MCP tool that offers it. */
  tool?: string;
}

const PLANNED = { batch: true, http: true } as const;

/** Every operation by its name, what it does, and which faces offer it. The library has them all. */
export const OPERATIONS = {
  add: { operation: add, effect: "writes", ...PLANNED, tool: "add" },
  reply: { operation: reply, effect: "writes", ...PLANNED, tool: "reply" },
  edit: { operation: edit, effect: "destroys", ...PLANNED },
  delete: { operation: deleteComment, effect: "destroys", ...PLANNED },
  resolve: { operation: resolve, effect: "writes", ...PLANNED, tool: "set_status" },
  dismiss: { operation: dismiss, effect: "writes", ...PLANNED, tool: "set_status" },
  reopen: { operation: reopen, effect: "writes", ...PLANNED, tool: "set_status" },
  list: { operation: list, effect: "reads", ...PLANNED, tool: "list" },
  show: { operation: show, effect: "reads", ...PLANNED, tool: "show" },
  reanchor: { operation: reanchor, effect: "writes", ...PLANNED },
  clear: { operation: clear, effect: "destroys", ...PLANNED },
  prune: { operation: prune, effect: "destroys", ...PLANNED },
  apply: { operation: apply, effect: "destroys", ...PLANNED, tool: "apply" },
  link: { operation: link, effect: "writes", ...PLANNED, tool: "link" },
  unlink: { operation: unlink, effect: "writes", ...PLANNED, tool: "unlink" },
  "memory add": { operation: memoryAdd, effect: "writes", ...PLANNED, tool: "memory_add" },
  "memory list": { operation: memoryList, effect: "reads", ...PLANNED, tool: "memory_list" },
  "memory search": { operation: memorySearch, effect: "reads", ...PLANNED },
  "memory remove": { operation: memoryRemove, effect: "destroys", ...PLANNED, tool: "memory_remove" },
  search: { operation: search, effect: "reads", ...PLANNED, tool: "search" },
  context: { operation: context, effect: "reads", ...PLANNED, tool: "context" },
  threads: { operation: threads, effect: "reads", http: true },
  review: { operation: review, effect: "reads", http: true },
  diff: { operation: diff, effect: "reads", http: true, tool: "diff" },
  inbox: { operation: inbox, effect: "reads", http: true, tool: "inbox" },
  status: { operation: branchStatus, effect: "reads", http: true, tool: "status" },
  "request-review": { operation: requestReview, effect: "writes", http: true, tool: "request_review" },
  approve: { operation: approve, effect: "writes", http: true, tool: "approve" },
  "request-changes": { operation: requestChanges, effect: "writes", http: true, tool: "request_changes" },
  log: { operation: log, effect: "reads", http: true },
  sync: { operation: sync, effect: "writes", http: true },
  init: { operation: init, effect: "writes" },
  merge: { operation: merge, effect: "writes" },
  land: { operation: land, effect: "writes" },
  check: { operation: check, effect: "writes" },
  recover: { operation: recover, effect: "writes" },
  compact: { operation: compact, effect: "writes" },
  import: { operation: importComments, effect: "writes" },
  export: { operation: exportComments, effect: "destroys" },
  "github pull": { operation: githubPull, effect: "writes" },
  "github push": { operation: githubPush, effect: "destroys" },
} as const satisfies Record<string, Row>;

export type OperationName = keyof typeof OPERATIONS;

export type ToolName = Extract<(typeof OPERATIONS)[OperationName], { tool: string }>["tool"];

export const ROWS: readonly Row[] = Object.values(OPERATIONS);

import type { CommandGroup } from "./command.ts";

export const GROUPS: readonly CommandGroup[] = [
  {
    title: "Threads",
    commands: {
      add: () => import("./commands/add.ts"),
      list: () => import("./commands/list.ts"),
      show: () => import("./commands/show.ts"),
      reply: () => import("./commands/reply.ts"),
      edit: () => import("./commands/edit.ts"),
      delete: () => import("./commands/delete.ts"),
      resolve: () => import("./commands/resolve.ts"),
      dismiss: () => import("./commands/dismiss.ts"),
      reopen: () => import("./commands/reopen.ts"),
      reanchor: () => import("./commands/reanchor.ts"),
      apply: () => import("./commands/apply.ts"),
      link: () => import("./commands/link.ts"),
      unlink: () => import("./commands/unlink.ts"),
      clear: () => import("./commands/clear.ts"),
      prune: () => import("./commands/prune.ts"),
    },
  },
  {
    title: "Review",
    commands: {
      status: () => import("./commands/status.ts"),
      inbox: () => import("./commands/inbox.ts"),
      diff: () => import("./commands/diff.ts"),
      "request-review": () => import("./commands/request-review.ts"),
      approve: () => import("./commands/approve.ts"),
      "request-changes": () => import("./commands/request-changes.ts"),
      review: () => import("./commands/review.ts"),
    },
  },
  {
    title: "Git",
    commands: {
      init: () => import("./commands/init.ts"),
      sync: () => import("./commands/sync.ts"),
      merge: () => import("./commands/merge.ts"),
      log: () => import("./commands/log.ts"),
      watch: () => import("./commands/watch.ts"),
      check: () => import("./commands/check.ts"),
      recover: () => import("./commands/recover.ts"),
      compact: () => import("./commands/compact.ts"),
    },
  },
  {
    title: "Agents",
    commands: {
      batch: () => import("./commands/batch.ts"),
      context: () => import("./commands/context.ts"),
      search: () => import("./commands/search.ts"),
      "memory add": () => import("./commands/memory-add.ts"),
      "memory list": () => import("./commands/memory-list.ts"),
      "memory search": () => import("./commands/memory-search.ts"),
      "memory remove": () => import("./commands/memory-remove.ts"),
      wait: () => import("./commands/wait.ts"),
      mcp: () => import("./commands/mcp.ts"),
    },
  },
  {
    title: "Elsewhere",
    commands: {
      serve: () => import("./commands/serve.ts"),
      lsp: () => import("./commands/lsp.ts"),
      import: () => import("./commands/import.ts"),
      export: () => import("./commands/export.ts"),
      "github pull": () => import("./commands/github-pull.ts"),
      "github push": () => import("./commands/github-push.ts"),
    },
  },
];

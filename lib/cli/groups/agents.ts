import type { CommandGroup } from "../command.ts";

export const agents: CommandGroup = {
  title: "Agents",
  commands: {
    batch: () => import("../commands/batch.ts"),
    apply: () => import("../commands/apply.ts"),
    link: () => import("../commands/link.ts"),
    unlink: () => import("../commands/unlink.ts"),
    context: () => import("../commands/context.ts"),
    search: () => import("../commands/search.ts"),
    "memory add": () => import("../commands/memory-add.ts"),
    "memory list": () => import("../commands/memory-list.ts"),
    "memory search": () => import("../commands/memory-search.ts"),
    "memory remove": () => import("../commands/memory-remove.ts"),
    wait: () => import("../commands/wait.ts"),
    mcp: () => import("../commands/mcp.ts"),
  },
};

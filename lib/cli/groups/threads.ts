import type { CommandGroup } from "../command.ts";

export const threads: CommandGroup = {
  title: "Threads",
  commands: {
    add: () => import("../commands/add.ts"),
    list: () => import("../commands/list.ts"),
    show: () => import("../commands/show.ts"),
    reply: () => import("../commands/reply.ts"),
    edit: () => import("../commands/edit.ts"),
    delete: () => import("../commands/delete.ts"),
    resolve: () => import("../commands/resolve.ts"),
    dismiss: () => import("../commands/dismiss.ts"),
    reanchor: () => import("../commands/reanchor.ts"),
    reopen: () => import("../commands/reopen.ts"),
  },
};

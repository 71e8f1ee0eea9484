import type { CommandGroup } from "../command.ts";

export const git: CommandGroup = {
  title: "Git",
  commands: {
    init: () => import("../commands/init.ts"),
    sync: () => import("../commands/sync.ts"),
    merge: () => import("../commands/merge.ts"),
    check: () => import("../commands/check.ts"),
    recover: () => import("../commands/recover.ts"),
    clear: () => import("../commands/clear.ts"),
    prune: () => import("../commands/prune.ts"),
    compact: () => import("../commands/compact.ts"),
  },
};

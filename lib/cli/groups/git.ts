import type { CommandGroup } from "../command.ts";

export const git: CommandGroup = {
  title: "Git",
  commands: {
    init: () => import("../commands/init.ts"),
    sync: () => import("../commands/sync.ts"),
    compact: () => import("../commands/compact.ts"),
  },
};

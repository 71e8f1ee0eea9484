import type { CommandGroup } from "../command.ts";

export const git: CommandGroup = {
  title: "Git",
  commands: {
    init: () => import("../commands/init.ts"),
  },
};

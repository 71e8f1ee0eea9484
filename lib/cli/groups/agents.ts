import type { CommandGroup } from "../command.ts";

export const agents: CommandGroup = {
  title: "Agents",
  commands: {
    batch: () => import("../commands/batch.ts"),
  },
};

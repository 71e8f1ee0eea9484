import type { CommandGroup } from "../command.ts";

export const exchange: CommandGroup = {
  title: "Other tools",
  commands: {
    import: () => import("../commands/import.ts"),
    export: () => import("../commands/export.ts"),
  },
};

import type { CommandGroup } from "../command.ts";

export const exchange: CommandGroup = {
  title: "Other tools",
  commands: {},
};

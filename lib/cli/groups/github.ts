import type { CommandGroup } from "../command.ts";

export const github: CommandGroup = {
  title: "GitHub",
  commands: {},
};

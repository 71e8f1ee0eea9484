import type { CommandGroup } from "../command.ts";

export const review: CommandGroup = {
  title: "Review",
  commands: {},
};

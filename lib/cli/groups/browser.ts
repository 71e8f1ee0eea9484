import type { CommandGroup } from "../command.ts";

export const browser: CommandGroup = {
  title: "Browser",
  commands: { serve: () => import("../commands/serve.ts") },
};

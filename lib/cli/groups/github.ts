import type { CommandGroup } from "../command.ts";

export const github: CommandGroup = {
  title: "GitHub",
  commands: {
    "github pull": () => import("../commands/github-pull.ts"),
    "github push": () => import("../commands/github-push.ts"),
  },
};

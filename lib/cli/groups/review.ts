import type { CommandGroup } from "../command.ts";

export const review: CommandGroup = {
  title: "Review",
  commands: {
    review: () => import("../commands/review.ts"),
    log: () => import("../commands/log.ts"),
    watch: () => import("../commands/watch.ts"),
  },
};

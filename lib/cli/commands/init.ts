import { init } from "../../core/operations/init.ts";
import { commandFor } from "../command.ts";
import { printableLine } from "../text/style.ts";

export default commandFor(init, {
  details: "The first write does this too. Run it in a fresh clone to get the merge driver, or after moving margin.",
  examples: [
    ["margin init", "Set this clone up, or repair it"],
    ["margin init --layout side", "Review without touching the branch"],
    ["margin init --layout parts", "For teams that merge on GitHub"],
    ["margin init --agents", "Tell coding agents how to use margin"],
  ],
  text: ({ written, layout }, session) =>
    [
      ...written.map((path) => `Wrote ${printableLine(session.pathFromHere(path))}`),
      layout === "side"
        ? "The layout is side: comments stay out of your branches, and `margin sync` shares them."
        : `The merge driver is set up, and the layout is ${layout}.`,
    ].join("\n"),
});

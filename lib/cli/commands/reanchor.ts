import { reanchor } from "../../core/operations/reanchor.ts";
import { commandFor } from "../command.ts";
import { count } from "../text/phrases.ts";
import { confirmation } from "../text/threads.ts";

export default commandFor(reanchor, {
  positionals: ["id"],
  details:
    "Threads follow their text by themselves. One whose text cannot be found is an orphan: give it a new place with this command. " +
    "Run --all now and then, so that many small edits to a passage do not leave its thread an orphan.",
  examples: [
    ['margin reanchor k3x9 --quote "the new wording"', "Attach an orphan again"],
    ["margin reanchor k3x9 --document src/cart.ts --line 8-12", "Move it to another file"],
    ["margin reanchor --all", "Record where every open thread is today"],
  ],
  text: (moved, session) =>
    Array.isArray(moved)
      ? `Recorded the place of ${count(moved.length, "thread")}.`
      : confirmation("Reanchored", moved, session),
});

import { main } from "./main.ts";
import { processTerminal } from "./terminal.ts";

// For the scripts that the launcher loads beside this one.
export * from "../model/errors.ts";

void main(process.argv.slice(2), processTerminal()).then((code) => {
  process.exitCode = code;
  // All output is out by then. Left to end by itself, Node would first take its heap apart.
  process.once("beforeExit", () => process.exit());
});

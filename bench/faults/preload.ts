// Loaded into a real margin process, to strike at one step of its writing.
import { execSync } from "node:child_process";
import { existsSync, utimesSync } from "node:fs";
import { interceptSteps } from "./steps.ts";

const { FAULT_STEP, FAULT_COMMAND, FAULT_KEEPS_LOCK } = process.env;
const LOCKS = ["margin", "margin-side", "margin-side/sync"].map((folder) => `.git/${folder}/write.lock`);
let steps = 0;

interceptSteps((tear) => {
  const held = LOCKS.filter((lock) => existsSync(lock));
  if (held.length === 0 || steps++ !== Number(FAULT_STEP)) return;
  if (FAULT_COMMAND) {
    execSync(FAULT_COMMAND, { stdio: "ignore" });
    return;
  }
  tear();
  try {
    // Spares the others their three seconds of waiting, and has them all take the lock over at once.
    if (!FAULT_KEEPS_LOCK) for (const lock of held) utimesSync(lock, 1, 1);
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
});

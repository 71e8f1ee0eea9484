import type { Terminal } from "./terminal.ts";

/** Work that ends sooner than this needs no progress, and a flash of it would only distract. */
const QUIET_MS = 1000;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\u001b[K";

/** One line on standard error that says how far long work has come. Only a terminal gets it. */
export class ProgressLine {
  readonly #terminal: Terminal;
  #nextDraw = Date.now() + QUIET_MS;
  #isShown = false;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  show(task: string, done: number, total: number): void {
    if (done >= total) this.clear();
    if (done >= total || Date.now() < this.#nextDraw) return;
    this.#nextDraw = Date.now() + REDRAW_MS;
    if (!this.#terminal.stderr().isTTY || this.#terminal.env.TERM === "dumb") return;
    this.#terminal.stderr().write(`${ERASE_LINE}${task}: ${done}/${total}`);
    this.#isShown = true;
  }

  clear(): void {
    if (this.#isShown) this.#terminal.stderr().write(ERASE_LINE);
    this.#isShown = false;
  }
}

import { relative, resolve } from "node:path";
import type { Warning } from "../core/workspace.ts";
import { openWorkspace, type Workspace } from "../core/workspace.ts";
import { once } from "../model/collections.ts";
import { toSafeJson } from "../model/json.ts";
import { ProgressLine } from "./progress.ts";
import type { Terminal } from "./terminal.ts";
import { printable, type Style, styleFor } from "./text/style.ts";

/** What one run of a command is handed: its repository, and the only ways to talk to the user. */
export class Session {
  readonly terminal: Terminal;
  readonly format: string;
  /** The folder after `-C`. */
  readonly cwd: string;
  readonly workspace: () => Promise<Workspace>;
  /** Whether standard output takes colour. By default, only on a terminal. */
  colour = "auto";
  readonly #progress: ProgressLine;
  #opened: Workspace | undefined;

  constructor(
    terminal: Terminal,
    { format = "text", folders = [] }: { format?: string; folders?: readonly string[] } = {},
  ) {
    this.terminal = terminal;
    this.format = format;
    this.cwd = resolve(terminal.cwd, ...folders);
    this.#progress = new ProgressLine(terminal);
    this.workspace = once(async () => {
      this.#opened = await openWorkspace(this.cwd, {
        env: terminal.env,
        onWarning: (warning) => this.warn(warning),
        onProgress: (task, done, total) => this.#progress.show(task, done, total),
      });
      return this.#opened;
    });
  }

  get style(): Style {
    return styleFor(this.terminal.stdout(), this.terminal.env, this.colour);
  }

  /** A path from the root as seen from the user's folder, which is where a terminal looks when it is clicked. */
  pathFromHere(path: string): string {
    const opened = this.#opened;
    return !opened || opened.cwd === opened.root ? path : relative(opened.cwd, resolve(opened.root, path));
  }

  /** Prints a result and a newline, or nothing if it is empty. Users' words in it must have been made `printable`. */
  async print(text: string): Promise<void> {
    if (text !== "") await this.write(`${text}\n`);
  }

  async printJson(value: unknown): Promise<void> {
    await this.print(toSafeJson(value, this.terminal.stdout().isTTY ? 2 : undefined));
  }

  /** Prints an array whose items are JSON already. */
  async printJsonItems(items: readonly Uint8Array[]): Promise<void> {
    const stdout = this.terminal.stdout();
    this.#progress.clear();
    // Held back, they go out in a few system calls, and are never copied.
    stdout.cork();
    for (const [index, item] of items.entries()) {
      stdout.write(index === 0 ? "[" : ",");
      stdout.write(item);
    }
    const printed = this.print(items.length === 0 ? "[]" : "]");
    stdout.uncork();
    await printed;
  }

  /** Writes to standard output as is, and waits until it has been taken. */
  write(data: string | Uint8Array): Promise<void> {
    this.#progress.clear();
    return new Promise((resolve, reject) =>
      this.terminal.stdout().write(data, (error) => (error ? reject(error) : resolve())),
    );
  }

  /** Before another program takes over the terminal. */
  clearProgress(): void {
    this.#progress.clear();
  }

  warn({ level, message }: Pick<Warning, "level" | "message">): void {
    this.tell(level, message);
  }

  hint(message: string): void {
    this.tell("hint", message);
  }

  /** One message on standard error. */
  tell(level: "error" | "warning" | "hint", message: string): void {
    this.#progress.clear();
    const stream = this.terminal.stderr();
    const { red, yellow, dim } = styleFor(stream, this.terminal.env);
    const label = { error: red, warning: yellow, hint: dim }[level](`${level}:`);
    stream.write(`${label} ${printable(message).replaceAll("\n", "\n  ")}\n`);
  }

  async readInput(): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.terminal.stdin()) chunks.push(Buffer.from(chunk));
    return Buffer.concat(chunks);
  }

  /** Whether there is a person to ask. */
  isInteractive(): boolean {
    return Boolean(this.terminal.stdin().isTTY && this.terminal.stderr().isTTY);
  }
}

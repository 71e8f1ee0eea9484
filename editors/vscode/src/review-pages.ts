import type { ChildProcess } from "node:child_process";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { type Disposable, env, type Uri } from "vscode";
import type { DocumentName } from "../../../lib/lsp/protocol.ts";
import { asSentences, startMargin } from "./margin.ts";

/** One `margin serve` for each work tree, started when it is first wanted. */
export class ReviewPages implements Disposable {
  readonly #servers = new Map<string, { child: ChildProcess; url: Promise<string> }>();

  async open({ root, path }: DocumentName): Promise<void> {
    const url = new URL(await (this.#servers.get(root) ?? this.#start(root)).url);
    url.searchParams.set("doc", path);
    // It takes a string too, and a `Uri` would decode the query, and so split a path with `&` in it.
    await env.openExternal(url.href as unknown as Uri);
  }

  dispose(): void {
    for (const { child } of this.#servers.values()) child.kill();
  }

  #start(root: string): { url: Promise<string> } {
    const child = startMargin(["serve", "--no-open"], root);
    const errors = text(child.stderr);
    const url = new Promise<string>((resolve, reject) => {
      createInterface(child.stdout).once("line", resolve);
      child.once("error", reject).once("close", async () => {
        this.#servers.delete(root);
        reject(new Error(asSentences(await errors)));
      });
    });
    this.#servers.set(root, { child, url });
    return { url };
  }
}

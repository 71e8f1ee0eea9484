import type { ServeOptions } from "../../server/server.ts";
import type { Command } from "../command.ts";
import { abortOnStop } from "../stop-signals.ts";

const SYNC_SECONDS = 15;

const command: Command<ServeOptions & { sync?: boolean; noOpen?: boolean }> = {
  name: "serve",
  summary: "Read and comment in the browser",
  details:
    "Prints the page's URL and opens it. The server listens on this machine only, and answers only to the token " +
    "in that URL, which is new at each start.",
  fields: {
    document: { type: "string", aliases: ["file"], describe: "The document to open first" },
    ref: { type: "string", describe: "Open on this branch's changes, without checking it out" },
    sync: { type: "boolean", describe: `In the side layout: sync every ${SYNC_SECONDS} seconds` },
    port: { type: "number", describe: "Listen on this port; 0 takes any free one [default: one per work tree]" },
    noOpen: { type: "boolean", describe: "Only print the URL" },
  },
  positionals: ["document"],
  examples: [
    ["margin serve docs/guide.md", "Review one document"],
    ["margin serve --ref origin/retries --sync", "Review a fetched branch, and keep sharing"],
    ["margin serve --no-open --port 7400 --json", "For a script that uses the HTTP API"],
  ],
  async run(session, input): Promise<number> {
    const [{ startServer }, { openBrowser }] = await Promise.all([
      import("../../server/server.ts"),
      import("../open-browser.ts"),
    ]);
    const workspace = await session.workspace();
    const { close, ...address } = await startServer(workspace, input);
    const serving = new AbortController();
    let syncing: Promise<void> | undefined;
    try {
      const stopped = abortOnStop(serving);
      if (input.sync) {
        const { keepSyncing } = await import("../../core/operations/keep-syncing.ts");
        syncing = keepSyncing({ ...workspace, progress: () => {} }, SYNC_SECONDS, serving.signal);
      }
      await (session.format === "json" ? session.printJson(address) : session.print(address.url));
      if (session.isInteractive()) session.hint("Ctrl-C stops the server.");
      if (!input.noOpen)
        openBrowser(address.url, session.terminal.env, () =>
          session.hint("No browser opened. Paste the URL into one."),
        );
      await stopped;
    } finally {
      serving.abort();
      await Promise.all([close(), syncing]);
    }
    return 0;
  },
};

export default command;

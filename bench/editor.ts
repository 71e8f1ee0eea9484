// How soon after a key `margin lsp` has placed 100 threads again, in a document of 100 KB.
import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { createProtocolConnection, PublishDiagnosticsNotification } from "vscode-languageserver/node";
import { edited } from "./support/prose.ts";
import { seededRandom } from "./support/random.ts";
import { commentedRepository, documentPath, ENV, MARGIN, margin } from "./support/repository.ts";
import { median, timeBareNode } from "./support/timing.ts";

const ROUNDS = 30;
const THREADS = 100;
const BETWEEN_KEYS_MS = 100;

const root = commentedRepository({ documents: 1, bytesEach: 100_000, comments: THREADS });
const path = join(root, documentPath(0));
const uri = pathToFileURL(path).href;
const random = seededRandom(1);
// In a real repository a document has been edited since it was commented on, and some threads are orphans.
const saved = edited(random, readFileSync(path, "utf8"));
writeFileSync(path, saved);
const locations: { state: string; text?: string }[] = JSON.parse(margin(root, ["list", "--json"])).map(
  (comment: { location: unknown }) => comment.location,
);
const passages = locations.flatMap(({ text }) => (text && saved.includes(text) ? [text] : []));
console.log(`${saved.length} bytes, ${locations.filter(({ state }) => state === "orphaned").length} orphans`);

const server = spawn(process.execPath, [MARGIN, "lsp"], { cwd: root, env: ENV, stdio: ["pipe", "pipe", "inherit"] });
const connection = createProtocolConnection(server.stdout, server.stdin);
let version = 1;
let onPlaced = (): void => {};
connection.onNotification(PublishDiagnosticsNotification.type, (params) => {
  if (params.version === version && params.diagnostics.length === THREADS) onPlaced();
});
connection.listen();

/** Milliseconds until the places for the version that `send` gives have arrived. */
async function time(send: () => Promise<void>): Promise<number> {
  const start = performance.now();
  const placed = new Promise<void>((resolve) => {
    onPlaced = resolve;
  });
  await Promise.all([placed, send()]);
  return performance.now() - start;
}

function type(text: string): Promise<number> {
  const textDocument = { uri, version: ++version };
  return time(() =>
    connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] }),
  );
}

async function measure(name: string, change: (text: string) => string): Promise<void> {
  const [times, bare]: [number[], number[]] = [[], []];
  await type(saved);
  for (let [round, text] = [0, saved]; round < ROUNDS; round++) {
    await sleep(BETWEEN_KEYS_MS);
    bare.push(timeBareNode());
    text = change(text);
    times.push(await type(text));
  }
  const ratio = (median(times) / median(bare)).toFixed(1);
  console.log(
    `${name}: median ${median(times).toFixed(0)} ms (${ratio} × node -e 0), worst ${Math.max(...times).toFixed(0)} ms`,
  );
}

const opening = await time(async () => {
  await connection.sendRequest("initialize", { processId: null, rootUri: pathToFileURL(root).href, capabilities: {} });
  await connection.sendNotification("initialized", {});
  const textDocument = { uri, languageId: "markdown", version, text: saved };
  await connection.sendNotification("textDocument/didOpen", { textDocument });
});
console.log(`from the start of the server to the first places: ${opening.toFixed(0)} ms`);

await measure("a new line at the top", (text) => `x\n${text}`);
await measure("a key inside a passage", (text) => {
  const passage = random.pick(passages.filter((words) => text.includes(words)));
  return text.replace(passage, () => passage.replace(" ", " x"));
});
await measure("a change at both ends, so that every passage is searched for", (text) => `x${text}x`);
server.stdin.end();

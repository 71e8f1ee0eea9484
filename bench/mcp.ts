// A warm MCP call, from the SDK's client to the built server and back, against the time that Node takes to start.
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import type { Comment } from "../lib/index.ts";
import { groupBy } from "../lib/model/collections.ts";
import { commentedRepository, documentPath, ENV, MARGIN, margin, USUAL } from "./support/repository.ts";
import { median, timeBareNode } from "./support/timing.ts";

const TARGET = 0.1;
const ROUNDS = 10;
const CALLS_A_ROUND = 40;
const THREADS_A_DOCUMENT = USUAL.comments / USUAL.documents;
/** A page of `list` ends at whichever of these comes first. */
const PAGE = { threads: 25, bytes: 27_800 };

const root = commentedRepository();
const threadsOn = groupBy<Comment, string>(JSON.parse(margin(root, ["list", "--json"])), (one) => one.documentId);

const client = new Client({ name: "bench", version: "1" });
await client.connect(
  new StdioClientTransport({ command: process.execPath, args: [MARGIN, "mcp"], cwd: root, env: ENV }),
);
// With the tools listed, the client also checks every result against its schema.
await client.listTools();

interface Case {
  name: string;
  tool: string;
  /** The field of the result that holds its threads, and how many it must hold. */
  field: string;
  expected(document: string): number;
  times: number[];
}

const cases: Case[] = [
  { name: "list, first page", tool: "list", field: "comments", expected: threadsOnFirstPage, times: [] },
  {
    name: `context, all ${THREADS_A_DOCUMENT}`,
    tool: "context",
    field: "threadIds",
    expected: () => THREADS_A_DOCUMENT,
    times: [],
  },
];

/** Worked out from what the command line lists, and not by the server's own paging. */
function threadsOnFirstPage(document: string): number {
  const threads = threadsOn.get(document) ?? [];
  if (threads.length !== THREADS_A_DOCUMENT) throw new Error(`${document} has ${threads.length} threads`);
  const sizes = threads.slice(0, PAGE.threads).map((thread) => Buffer.byteLength(`${JSON.stringify(thread)},`));
  while (sizes.reduce((sum, size) => sum + size, 0) > PAGE.bytes) sizes.pop();
  return sizes.length;
}

async function timeCall({ tool, field, expected }: Case, index: number): Promise<number> {
  const document = documentPath(index % USUAL.documents);
  const start = performance.now();
  const result = await client.callTool({ name: tool, arguments: { document } });
  const elapsed = performance.now() - start;
  const [given, count] = [Object(result.structuredContent)[field]?.length, expected(document)];
  if (given !== count) throw new Error(`${tool} gave ${given} of ${count}: ${JSON.stringify(result).slice(0, 300)}`);
  return elapsed;
}

// Warm means that the server has been asked about the document before.
for (const one of cases) for (let index = 0; index < USUAL.documents; index++) await timeCall(one, index);
const bare: number[] = [];
for (let round = 0; round < ROUNDS; round++) {
  bare.push(timeBareNode());
  for (const one of cases)
    for (let call = 0; call < CALLS_A_ROUND; call++) one.times.push(await timeCall(one, round * CALLS_A_ROUND + call));
}
await client.close();

console.log(
  `${USUAL.comments} comments on ${USUAL.documents} documents; node -e 0 takes ${median(bare).toFixed(1)} ms`,
);
for (const { name, times } of cases) {
  const ratio = median(times) / median(bare);
  console.log(
    `${name.padEnd(24)} ${median(times).toFixed(2)} ms  ${ratio.toFixed(3)} of that  ${ratio < TARGET ? "under" : "OVER"} ${TARGET}`,
  );
}

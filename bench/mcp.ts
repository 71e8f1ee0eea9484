// A warm MCP call, from the SDK's client to the built server and back, against the time that Node takes to start.
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { commentedRepository, documentPath, ENV, MARGIN, USUAL } from "./support/repository.ts";
import { median, timeBareNode } from "./support/timing.ts";

const TARGET = 0.1;
const ROUNDS = 10;
const CALLS_A_ROUND = 40;
const THREADS_A_DOCUMENT = USUAL.comments / USUAL.documents;

const client = new Client({ name: "bench", version: "1" });
await client.connect(
  new StdioClientTransport({ command: process.execPath, args: [MARGIN, "mcp"], cwd: commentedRepository(), env: ENV }),
);
// With the tools listed, the client also checks every result against its schema.
await client.listTools();

interface Case {
  name: string;
  tool: string;
  input: Record<string, unknown>;
  /** The field of the result that must hold this many items. */
  expected: [field: string, count: number];
  times: number[];
}

const cases: Case[] = [
  { name: "list, first page of 25", tool: "list", input: {}, expected: ["comments", 25], times: [] },
  {
    name: `context, all ${THREADS_A_DOCUMENT}`,
    tool: "context",
    input: {},
    expected: ["threadIds", THREADS_A_DOCUMENT],
    times: [],
  },
];

async function timeCall({ tool, input, expected: [field, count] }: Case, index: number): Promise<number> {
  const start = performance.now();
  const result = await client.callTool({
    name: tool,
    arguments: { ...input, document: documentPath(index % USUAL.documents) },
  });
  const elapsed = performance.now() - start;
  const items = Object(result.structuredContent)[field];
  if (items?.length !== count) throw new Error(`${tool} gave ${JSON.stringify(result).slice(0, 300)}`);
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

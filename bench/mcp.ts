// A warm MCP call, from the SDK's client to the built server and back, against the time that Node takes to start.
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { commentedRepository, documentPath, ENV, MARGIN, USUAL } from "./support/repository.ts";
import { median, timeBareNode } from "./support/timing.ts";

const TARGET = 0.1;
const ROUNDS = 10;
const CALLS_A_ROUND = 40;

const client = new Client({ name: "bench", version: "1" });
await client.connect(
  new StdioClientTransport({ command: process.execPath, args: [MARGIN, "mcp"], cwd: commentedRepository(), env: ENV }),
);
// With the tools listed, the client also checks every result against its schema.
await client.listTools();

interface Case {
  tool: string;
  /** The field of the result that holds its threads. Long quotes can cut a page short, so they are counted. */
  field: string;
  counts: number[];
  times: number[];
}

const cases: Case[] = [
  { tool: "list", field: "comments", counts: [], times: [] },
  { tool: "context", field: "threadIds", counts: [], times: [] },
];

async function timeCall({ tool, field, counts }: Case, index: number): Promise<number> {
  const start = performance.now();
  const result = await client.callTool({
    name: tool,
    arguments: { document: documentPath(index % USUAL.documents) },
  });
  const elapsed = performance.now() - start;
  const items = Object(result.structuredContent)[field];
  if (!items?.length) throw new Error(`${tool} gave ${JSON.stringify(result).slice(0, 300)}`);
  counts.push(items.length);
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
for (const { tool, counts, times } of cases) {
  const name = `${tool}, ${median(counts)} threads`;
  const ratio = median(times) / median(bare);
  console.log(
    `${name.padEnd(24)} ${median(times).toFixed(2)} ms  ${ratio.toFixed(3)} of that  ${ratio < TARGET ? "under" : "OVER"} ${TARGET}`,
  );
}

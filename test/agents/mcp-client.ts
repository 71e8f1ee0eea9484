import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { onTestFinished } from "vitest";
import { MARGIN } from "../support/sandbox.ts";

export function connect(repo, ...flags: string[]) {
  return connectClient(new Client({ name: "test-agent", version: "1" }), repo, flags);
}

export async function connectClient(client: Client, repo, flags: string[] = []) {
  const strayOutput = [];
  client.onerror = (error) => strayOutput.push(error);
  const args = [MARGIN, "mcp", ...flags];
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args, cwd: repo.dir, env: repo.sandbox.env }),
  );
  onTestFinished(() => client.close());
  // From here on, the client checks each result against its tool's schema.
  const { tools } = await client.listTools();
  const attempt = (name: string, input = {}, options = {}) =>
    client.callTool({ name, arguments: input }, undefined, options);
  const call = async (name: string, input = {}) => {
    const result = await attempt(name, input);
    if (result.isError) throw new Error(result.content[0].text);
    return result.structuredContent;
  };
  return { tools, call, attempt, strayOutput };
}

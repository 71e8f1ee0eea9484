import type { Readable, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { setImmediate as letRequestsRun } from "node:timers/promises";
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import {
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  type Implementation,
  ListToolsRequestSchema,
  McpError,
} from "@modelcontextprotocol/sdk/types.js";
import { inKeys, validateInput } from "../core/fields.ts";
import { packageVersion } from "../core/installation.ts";
import type { Workspace } from "../core/workspace.ts";
import type { Author } from "../model/events.ts";
import { Pages } from "./pages.ts";
import { inputSchemaOf, outputSchemaOf } from "./schemas.ts";
import { annotationsOf, type Call, type Tool } from "./tool.ts";
import { INSTRUCTIONS, TOOLS } from "./tools.ts";

const MAX_NAME_LENGTH = 100;
const MAX_NOTICES = 10;

/** Serves until the input ends. Where the workspace has no author, the client's name stands in for one. */
export async function serveMcp(workspace: Workspace, stdin: Readable, stdout: Writable): Promise<void> {
  // The SDK's higher-level server would check the arguments itself, by rules and in words of its own.
  const server = new Server(
    { name: "margin", version: packageVersion() },
    { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
  );
  const pages = new Pages();
  let queue: Promise<unknown> = Promise.resolve();

  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: Object.entries(TOOLS).map(([name, { description, fields, output }]) => ({
      name,
      description,
      inputSchema: inputSchemaOf(fields),
      outputSchema: outputSchemaOf(output),
      annotations: { ...annotationsOf(name), openWorldHint: false },
    })),
  }));
  server.setRequestHandler(CallToolRequestSchema, ({ params: { name, arguments: input = {} } }, { signal }) => {
    const tool = Object.entries(TOOLS).find(([known]) => known === name)?.[1];
    if (!tool)
      throw new McpError(ErrorCode.InvalidParams, `no tool '${name}'; there are: ${Object.keys(TOOLS).join(", ")}`);
    const author = workspace.author ?? authorOf(server.getClientVersion());
    const call = { workspace: { ...workspace, author }, input, pages, signal };
    // In turn, because agents send calls together that each build on the last, such as two edits of one file.
    const result = queue.then(() => answer(tool, call));
    if (name !== "wait") queue = result;
    return result;
  });
  server.onerror = ({ message }) => workspace.warn({ level: "warning", message: `MCP: ${message}` });

  const closed = new Promise<void>((resolve) => {
    server.onclose = resolve;
  });
  await server.connect(new StdioServerTransport(stdin, stdout));
  await Promise.race([finished(stdin, { writable: false }).catch(() => {}), closed]);
  // What has been asked is still answered. Closing then cancels the waits.
  await letRequestsRun();
  await queue;
  await letRequestsRun();
  await server.close();
}

async function answer(tool: Tool, call: Call): Promise<CallToolResult> {
  const notices: string[] = [];
  const warn: Workspace["warn"] = ({ message }) => void notices.push(message);
  try {
    call.signal.throwIfAborted();
    const input = validateInput<Record<string, unknown>>(tool.fields, call.input);
    const result = await tool.run({ ...call, input, workspace: { ...call.workspace, warn } });
    const extra = notices.length > 0 ? { notices: notices.slice(0, MAX_NOTICES) } : {};
    const structuredContent = { ...result, ...extra };
    const texts =
      "markdown" in result ? [String(result.markdown), ...(extra.notices ?? [])] : [JSON.stringify(structuredContent)];
    return { content: texts.map((text) => ({ type: "text", text })), structuredContent };
  } catch (error) {
    const { message, hint } = inKeys(error, tool.fields);
    const text = hint === undefined ? message : `${message}\n${hint}`;
    return { content: [{ type: "text", text }], isError: true };
  }
}

function authorOf(client: Implementation | undefined): Author {
  const tidy = (text = ""): string =>
    text
      .replace(/[\p{Cc}\s]+/gu, " ")
      .trim()
      .slice(0, MAX_NAME_LENGTH);
  const name = tidy(client?.name) || "unnamed";
  return { id: `agent:${name}`, name: tidy(client?.title) || name };
}

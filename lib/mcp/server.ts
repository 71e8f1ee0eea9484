import { Readable, type Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { setImmediate as letRequestsRun } from "node:timers/promises";
import { fileURLToPath } from "node:url";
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
import { shortenTexts } from "../core/results/shorten.ts";
import type { Workspace } from "../core/workspace.ts";
import type { Author } from "../model/events.ts";
import { readArguments } from "./arguments.ts";
import { mended } from "./messages.ts";
import { Pages } from "./pages.ts";
import { FOLDER_FIELD, type Repositories } from "./repositories.ts";
import { inputSchemaOf, outputSchemaOf } from "./schemas.ts";
import { MAX_BYTES, withinLimit } from "./size.ts";
import { annotationsOf, type Call, type Tool } from "./tool.ts";
import { INSTRUCTIONS, TOOLS } from "./tools.ts";

const MAX_NAME_LENGTH = 100;
const MAX_NOTICES = 10;
const MAX_NOTICE_LENGTH = 300;
const ROOTS_PATIENCE_MS = 5000;
const IN_A_WORKTREE = "If it is in a linked worktree, give that worktree's path as 'folder'.";

interface Host {
  repositories: Repositories;
  stdin: Readable;
  stdout: Writable;
  warn: Workspace["warn"];
}

/** Serves until the input ends. Where a workspace has no author, the client's name stands in for one. */
export async function serveMcp({ repositories, stdin, stdout, warn }: Host): Promise<void> {
  // The SDK's higher-level server would check the arguments itself, by rules and in words of its own.
  const server = new Server(
    { name: "margin", version: packageVersion() },
    { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
  );
  const pages = new Pages();
  let queue: Promise<unknown> = Promise.resolve();

  // Claude Code shows the model structured content wherever there is any, and Markdown would arrive as escaped JSON.
  const isTextOnly = ({ output }: Tool): boolean =>
    "markdown" in output && server.getClientVersion()?.name === "claude-code";
  const roots = async (): Promise<string[]> => {
    if (!server.getClientCapabilities()?.roots) return [];
    const offered = await server.listRoots(undefined, { timeout: ROOTS_PATIENCE_MS }).catch(() => ({ roots: [] }));
    return offered.roots.map(({ uri }) => fileURLToPath(uri));
  };
  const open: Open = async (folder, document) => {
    const workspace = await repositories.choose(folder, document, roots);
    return { ...workspace, author: workspace.author ?? authorOf(server.getClientVersion()) };
  };

  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: Object.entries(TOOLS).map(([name, tool]) => ({
      name,
      description: tool.description,
      inputSchema: inputSchemaOf({ ...tool.fields, folder: FOLDER_FIELD }),
      outputSchema: isTextOnly(tool) ? undefined : outputSchemaOf(tool.output),
      annotations: { ...annotationsOf(name), openWorldHint: false },
    })),
  }));
  server.setRequestHandler(CallToolRequestSchema, ({ params: { name, arguments: input = {} } }, { signal }) => {
    const tool = Object.entries(TOOLS).find(([known]) => known === name)?.[1];
    if (!tool)
      throw new McpError(ErrorCode.InvalidParams, `no tool '${name}'; there are: ${Object.keys(TOOLS).join(", ")}`);
    // In turn, because agents send calls together that each build on the last, such as two edits of one file.
    const result = queue.then(() => answer(name, tool, open, { input, pages, signal }));
    if (name !== "wait") queue = result;
    return isTextOnly(tool) ? result.then(({ structuredContent: _, ...text }) => text) : result;
  });
  server.onerror = ({ message }) => warn({ level: "warning", message: `MCP: ${message}` });

  const closed = new Promise<void>((resolve) => {
    server.onclose = resolve;
  });
  const messages = Readable.from(mended(stdin), { objectMode: false });
  await server.connect(new StdioServerTransport(messages, stdout));
  await Promise.race([finished(messages, { writable: false }).catch(() => {}), closed]);
  // What has been asked is still answered. Closing then cancels the waits.
  await letRequestsRun();
  await queue;
  await letRequestsRun();
  await server.close();
}

type Open = (folder: unknown, document: unknown) => Promise<Workspace>;

async function answer(name: string, tool: Tool, open: Open, call: Omit<Call, "workspace">): Promise<CallToolResult> {
  const notices: string[] = [];
  const notice = (message: string): void => void notices.push(message);
  try {
    call.signal.throwIfAborted();
    const fields = { ...tool.fields, folder: FOLDER_FIELD };
    const given = readArguments(fields, call.input, { isStrict: annotationsOf(name).destructiveHint === true, notice });
    const { folder, ...input } = validateInput<Record<string, unknown>>(fields, given);
    const workspace: Workspace = { ...(await open(folder, input.document)), warn: ({ message }) => notice(message) };
    const whole = await tool.run({ ...call, input, workspace });
    const result = "markdown" in whole ? whole : withinLimit(whole, (message) => notices.unshift(message));
    const extra = notices.length > 0 ? { notices: shortenTexts(notices.slice(0, MAX_NOTICES), MAX_NOTICE_LENGTH) } : {};
    const structuredContent = { ...result, ...extra };
    const texts =
      "markdown" in result ? [String(result.markdown), ...(extra.notices ?? [])] : [JSON.stringify(structuredContent)];
    return { content: texts.map((text) => ({ type: "text", text })), structuredContent };
  } catch (error) {
    const { kind, message, hint } = inKeys(error, tool.fields);
    const elsewhere = kind === "not-found" && !call.input.folder ? IN_A_WORKTREE : undefined;
    const text = [message, hint, elsewhere].filter(Boolean).join("\n");
    return { content: [{ type: "text", text: shortenTexts(text, MAX_BYTES / 4) }], isError: true };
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

import type { IncomingMessage, ServerResponse } from "node:http";
import { type ErrorKind, invalidInput, MarginError, reportError, toMarginError } from "../model/errors.ts";
import { formatSize } from "../model/limits.ts";

/** Room for the largest body and suggestion, with every character escaped. */
const MAX_REQUEST_BYTES = 4 * 1024 * 1024;

const STATUS_OF: Record<ErrorKind, number> = { "invalid-input": 400, "not-found": 404, failure: 500 };

export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  url: URL;
}

/** Invalid input for which HTTP has a status of its own. */
export class Refusal extends MarginError {
  readonly status: number;

  constructor(status: number, message: string, hint?: string) {
    super("invalid-input", message, { hint });
    this.status = status;
  }
}

export function requireMethod({ request, response, url }: Exchange, method: "GET" | "POST"): void {
  if (request.method === method) return;
  response.setHeader("Allow", method);
  throw new Refusal(405, `${url.pathname} takes ${method}, not ${request.method}`);
}

/** An empty body counts as `{}`. */
export async function readJson(request: IncomingMessage): Promise<unknown> {
  const bytes = await readBody(request);
  try {
    return bytes.length === 0 ? {} : JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch (error) {
    throw invalidInput(`not valid JSON: ${toMarginError(error).message}`, "Send one JSON object, in UTF-8.");
  }
}

function readBody(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    // The excess is read and dropped: a client that is cut off while it sends never sees the answer.
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_REQUEST_BYTES) chunks.push(chunk);
      else reject(new Refusal(413, `the request is over the limit of ${formatSize(MAX_REQUEST_BYTES)}`));
    });
    request.on("end", () => resolve(Buffer.concat(chunks))).on("error", reject);
  });
}

export function sendJson(response: ServerResponse, value: unknown, status = 200): void {
  response.writeHead(status, { "Content-Type": "application/json; charset=utf-8" }).end(`${JSON.stringify(value)}\n`);
}

export function sendError(response: ServerResponse, error: unknown): void {
  const status = error instanceof Refusal ? error.status : STATUS_OF[toMarginError(error).kind];
  if (response.headersSent) response.destroy();
  else sendJson(response, { error: reportError(error) }, status);
}

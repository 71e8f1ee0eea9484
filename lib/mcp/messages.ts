import type { Readable } from "node:stream";
import { parseJsonOrUndefined } from "../model/json.ts";
import { isRecord, isString } from "../model/shapes.ts";

/** The SDK leaves a request with `"params": null` unanswered, and refuses arguments that come as null or as text. */
export async function* mended(stdin: Readable): AsyncGenerator<string> {
  for await (const line of linesOf(stdin)) {
    const message = parseJsonOrUndefined(line);
    if (isRecord(message)) message.params ??= undefined;
    if (isRecord(message) && isRecord(message.params)) {
      const { params } = message;
      if (isString(params.arguments))
        params.arguments = parseJsonOrUndefined(params.arguments || "{}") ?? params.arguments;
      for (const key of Object.keys(params)) params[key] ??= undefined;
    }
    yield `${message === undefined ? line : JSON.stringify(message)}\n`;
  }
}

/** `readline` would also end a line at U+2028, which JSON may hold as it is. */
async function* linesOf(stdin: Readable): AsyncGenerator<string> {
  let rest = "";
  for await (const chunk of stdin.setEncoding("utf8")) {
    const lines = `${rest}${chunk}`.split("\n");
    rest = lines.pop() ?? "";
    yield* lines;
  }
}

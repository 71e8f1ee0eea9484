import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { readFileAt } from "../core/read/file-at.ts";
import { findUnignoredFile, withoutIgnoredFiles } from "../core/read/unignored.ts";
import type { Workspace } from "../core/workspace.ts";
import { type Exchange, Refusal } from "./http.ts";
import { imageTypeOf } from "./image-types.ts";

/** An SVG that is opened in a tab of its own is a document, and must not run as one of this origin. */
const INERT = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:";

export async function sendImage(workspace: Workspace, { url, response }: Exchange): Promise<void> {
  const path = url.searchParams.get("path") ?? "";
  const type = imageTypeOf(path);
  const ref = url.searchParams.get("ref");
  const found =
    type &&
    (await (ref
      ? readFileAt((await withoutIgnoredFiles(workspace)).workspace, ref, path)
      : findUnignoredFile(workspace, path)));
  if (!found) throw new Refusal(404, `no such image '${path}'`);
  response.writeHead(200, { "Content-Type": type, "Content-Security-Policy": INERT });
  if (typeof found === "string") await pipeline(createReadStream(found), response);
  else response.end(found);
}

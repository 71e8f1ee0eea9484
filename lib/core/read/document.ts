import { DocumentText, renderOnDemand } from "../../anchor/document/document-text.ts";
import { blobIdOf } from "../../git/objects.ts";
import { invalidInput } from "../../model/errors.ts";
import { formatSize, LIMITS } from "../../model/limits.ts";
import type { DiskCache } from "../../store/cache.ts";
import { type DecodedText, decodeText } from "../../text/decode.ts";
import { CACHES } from "../caches.ts";

export interface TextDocument {
  /** Where the file really is, which a symlink or another spelling of the name may have led to. */
  path: string;
  text: DocumentText;
  /** How the file is saved, for writing it back. */
  saved: Omit<DecodedText, "text">;
}

/** A file that takes only whole-document comments. */
export interface OpaqueDocument {
  path: string;
  text?: undefined;
  /** Completes "document 'X' …". */
  reason: string;
  /** What to try, if not a comment on the whole document. */
  hint?: string;
}

export type Document = TextDocument | OpaqueDocument;

export function isTooLarge(size: number): boolean {
  return size > LIMITS.textDocument;
}

export function tooLargeDocument(path: string): OpaqueDocument {
  return { path, reason: `is over the limit of ${formatSize(LIMITS.textDocument)} for comments on its text` };
}

export function submoduleDocument(path: string): OpaqueDocument {
  return { path, reason: "is a submodule" };
}

export function toDocument(path: string, bytes: Uint8Array, cache?: DiskCache): Document {
  if (isTooLarge(bytes.length)) return tooLargeDocument(path);
  const decoded = decodeText(bytes);
  if (!decoded) return { path, reason: "is a binary file" };
  const { text, ...saved } = decoded;
  if (saved.encoding === "unknown")
    return { path, reason: "is not in UTF-8, UTF-16 with a byte order mark, or Windows-1252" };
  const blob = blobIdOf(text);
  const render = cache && (() => cache.through(CACHES.rendered(path, blob), () => renderOnDemand(text)));
  return { path, saved, text: new DocumentText(path, text, blob, { render }) };
}

export function requireText(path: string, document: Document | undefined): TextDocument {
  if (!document) throw invalidInput(`no such document '${path}'`);
  if (document.text) return document;
  throw invalidInput(
    `document '${path}' ${document.reason}`,
    document.hint ?? "Comment on the whole document: leave out --quote and --line.",
  );
}

import { formatPatch, structuredPatch } from "diff";
import { decodeVerbatim } from "../../text/decode.ts";
import type { DocumentChange } from "../write/write.ts";

/** The patch as text to read, and in the documents' own bytes for `git apply`. For UTF-8 the two are the same. */
export function toPatch(changes: readonly DocumentChange[]): { patch: string; patchBytes: Uint8Array } {
  const asText = (bytes: Uint8Array): string => decodeVerbatim(bytes)?.text ?? "";
  const asBytes = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  return { patch: unifiedDiff(changes, asText), patchBytes: Buffer.from(unifiedDiff(changes, asBytes), "latin1") };
}

function unifiedDiff(changes: readonly DocumentChange[], read: (bytes: Uint8Array) => string): string {
  const patches = changes.map(({ path, before, after }) => {
    const patch = structuredPatch(`a/${path}`, `b/${path}`, read(before), read(after), "", "", { context: 3 });
    return formatPatch({ ...patch, isGit: true });
  });
  return patches.join("");
}

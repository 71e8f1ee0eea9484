import type { DocumentText } from "../../anchor/document/document-text.ts";
import { proberFor, probesOf } from "../../anchor/document/probes.ts";
import { likeness, sketchOf } from "../../anchor/document/sketch.ts";
import { quoteOf } from "../../model/anchor.ts";
import { documentOfLog, MEMORIES_LOG } from "../../store/log-paths.ts";
import { CACHES } from "../caches.ts";
import type { Summary } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import { SAME_DOCUMENT } from "./lookalikes.ts";

/** A document as some event found it. What the event did not record is empty. */
export type Version = [document: string, sketch: string, commit: string];

const VERSIONS: Summary<Version[]> = {
  name: "versions",
  of(events): Version[] {
    const placed = events.filter((event) => event.type === "comment" || event.type === "reanchor");
    const versions = placed.map(
      ({ document, anchor }): Version => [document, anchor.sketch ?? "", anchor.commit ?? ""],
    );
    return [...new Map(versions.map((version) => [version.join(), version])).values()];
  },
};

/** What each log's threads are about, without reading the logs that have not changed. */
export async function versionsByLog(view: View): Promise<[log: string, versions: Version[]][]> {
  const summaries = [...(await view.logs.summarize(VERSIONS))].filter(([log]) => log !== MEMORIES_LOG);
  return summaries.map((summary) =>
    summary[1].length > 0 ? summary : [summary[0], [[documentOfLog(summary[0]), "", ""]]],
  );
}

const PROBES: Summary = {
  name: "probes",
  of(events): string {
    const quotes = events.flatMap((event) =>
      event.type === "comment" || event.type === "reanchor" ? (quoteOf(event.anchor) ?? []) : [],
    );
    return Buffer.from(Int32Array.from(quotes.flatMap(probesOf)).buffer).toString("base64");
  },
};

/** A log's stamp, and whether it may have a thread on the text. */
type Answer = [stamp: string, mayHold: boolean];

/**
 * At least those of `logs` with a thread that may have come to a text: with its document under another name, or with
 * its passage alone. Hashing the text takes longer than the rest of a listing, so the answers are kept.
 */
export async function logsResembling(view: View, text: DocumentText, logs: readonly string[]): Promise<string[]> {
  const { workspace, snapshot } = view;
  const slot = CACHES.resembling(text.path, text.blob, snapshot.commit !== undefined);
  const known = workspace.cache.read<Record<string, Answer>>(slot) ?? {};
  const unknown = logs.filter((log) => known[log] === undefined || known[log][0] !== view.logs.stampOf(log));
  if (unknown.length > 0) {
    const [versions, probes] = await Promise.all([view.logs.summarize(VERSIONS), view.logs.summarize(PROBES)]);
    const [sketch, has] = [sketchOf(text), proberFor(text)];
    for (const log of unknown) {
      const isLike = versions.get(log)?.some((version) => likeness(sketch, version[1]) >= SAME_DOCUMENT);
      const packed = new Uint8Array(Buffer.from(probes.get(log) ?? "", "base64"));
      known[log] = [view.logs.stampOf(log) ?? "", isLike || new Int32Array(packed.buffer).some(has)];
    }
    workspace.cache.write(slot, Object.fromEntries(logs.map((log) => [log, known[log]])));
  }
  return logs.filter((log) => known[log]?.[1]);
}

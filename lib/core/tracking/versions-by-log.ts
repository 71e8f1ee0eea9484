import type { DocumentText } from "../../anchor/document/document-text.ts";
import { proberFor, probesOf } from "../../anchor/document/probes.ts";
import { quoteOf } from "../../model/anchor.ts";
import { documentOfLog, MEMORIES_LOG } from "../../store/log-paths.ts";
import type { Summary } from "../read/logs.ts";
import type { View } from "../read/view.ts";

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
    const probes = quotes.flatMap(probesOf);
    const bytes = Buffer.alloc(4 * probes.length);
    for (const [index, probe] of probes.entries()) bytes.writeInt32LE(probe, 4 * index);
    return bytes.toString("base64");
  },
};

/** At least the logs with a passage that may have moved into a document. */
export async function logsQuoting(view: View, text: DocumentText): Promise<string[]> {
  const has = proberFor(text);
  const isQuoted = (packed: string): boolean => {
    const bytes = Buffer.from(packed, "base64");
    for (let at = 0; at < bytes.length; at += 4) if (has(bytes.readInt32LE(at))) return true;
    return false;
  };
  return [...(await view.logs.summarize(PROBES))].filter(([, packed]) => isQuoted(packed)).map(([log]) => log);
}

import type { DocumentText } from "../../anchor/document/document-text.ts";
import { proberFor, probesOf } from "../../anchor/document/probes.ts";
import { likeness, sketchOf } from "../../anchor/document/sketch.ts";
import { type Anchor, quoteOf } from "../../model/anchor.ts";
import { addTo } from "../../model/collections.ts";
import { documentOfLog, MEMORIES_LOG } from "../../store/log-paths.ts";
import { CACHES } from "../caches.ts";
import type { Summary } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import { SAME_DOCUMENT } from "./lookalikes.ts";

/** A document as some event found it. What the event did not record is empty. */
export type Version = [document: string, sketch: string, commit: string, blob: string];

/** Enough of an id to tell two versions of one document apart. */
const short = (blob = ""): string => blob.slice(0, 16);

const VERSIONS: Summary<Version[]> = {
  name: "versions",
  of({ events }): Version[] {
    const placed = events.filter((event) => event.type === "comment" || event.type === "reanchor");
    const versions = placed.map(
      ({ document, anchor }): Version => [document, anchor.sketch ?? "", anchor.commit ?? "", short(anchor.blob)],
    );
    return [...new Map(versions.map((version) => [version.join(), version])).values()];
  },
};

/** What each log's threads are about, without reading the logs that have not changed. */
export async function versionsByLog(view: View): Promise<[log: string, versions: Version[]][]> {
  const summaries = [...(await view.logs.summarize(VERSIONS))].filter(([log]) => log !== MEMORIES_LOG);
  return summaries.map((summary) =>
    summary[1].length > 0 ? summary : [summary[0], [[documentOfLog(summary[0]), "", "", ""]]],
  );
}

/** The sketches that comments recorded, by `COMMIT:path`. They show what a commit held even where the clone lacks it. */
export async function sketchesByCommit(view: View): Promise<Map<string, string[]>> {
  const sketches = new Map<string, string[]>();
  for (const [, versions] of await versionsByLog(view))
    for (const [path, sketch, commit] of versions) addTo(sketches, `${commit}:${path}`, sketch);
  return sketches;
}

const PROBES: Summary = {
  name: "probes",
  of({ events }): string {
    const quotes = events.flatMap((event) =>
      event.type === "comment" || event.type === "reanchor" ? (quoteOf(event.anchor) ?? []) : [],
    );
    return Buffer.from(Int32Array.from(quotes.flatMap(probesOf)).buffer).toString("base64");
  },
};

/** What one text has in common with the threads of each log. */
interface Resemblances {
  sketch: string;
  /** By log: its stamp and, if it may have a thread that came to the text, those of its probes that the text has. */
  logs: Record<string, [stamp: string, probes?: number[]]>;
}

/** At least the threads that have come to a text: with their document under another name, or with their passage alone. */
interface Newcomers {
  logs: string[];
  includes(anchor: Anchor): boolean;
}

/** Those in some logs. Hashing the text takes longer than the rest of a listing, so the answers are kept. */
export async function newcomersTo(view: View, text: DocumentText, logs: readonly string[]): Promise<Newcomers> {
  const { workspace, snapshot } = view;
  const slot = CACHES.resembling(text.path, text.blob, snapshot.commit !== undefined);
  const { sketch, logs: known } = workspace.cache.read<Resemblances>(slot) ?? { sketch: sketchOf(text), logs: {} };
  const isLike = (other = ""): boolean => likeness(sketch, other) >= SAME_DOCUMENT;
  const unknown = logs.filter((log) => known[log] === undefined || known[log][0] !== view.logs.stampOf(log));
  if (unknown.length > 0) {
    const [versions, probes] = await Promise.all([view.logs.summarize(VERSIONS), view.logs.summarize(PROBES)]);
    const has = proberFor(text);
    for (const log of unknown) {
      const packed = new Uint8Array(Buffer.from(probes.get(log) ?? "", "base64"));
      const [stamp, found] = [view.logs.stampOf(log) ?? "", [...new Int32Array(packed.buffer).filter(has)]];
      known[log] =
        found.length > 0 || versions.get(log)?.some((version) => isLike(version[1])) ? [stamp, found] : [stamp];
    }
    workspace.cache.write(slot, { sketch, logs: Object.fromEntries(logs.map((log) => [log, known[log]])) });
  }
  const resembling = await withChangedDocuments(
    view,
    logs.filter((log) => known[log]?.[1]),
  );
  const found = new Set(resembling.flatMap((log) => known[log]?.[1] ?? []));
  return {
    logs: resembling,
    includes(anchor): boolean {
      const quote = quoteOf(anchor);
      return isLike(anchor.sketch) || (quote !== undefined && probesOf(quote).some((probe) => found.has(probe)));
    },
  };
}

/** No thread has left a document that is still the text it was made on, and hashing that is quicker than reading a log. */
async function withChangedDocuments({ logs: all, snapshot }: View, logs: readonly string[]): Promise<string[]> {
  const versions = await all.summarize(VERSIONS);
  const paths = new Set(logs.flatMap((log) => versions.get(log)?.map(([path]) => path) ?? []));
  const documents = await snapshot.readDocuments(paths, { onlyToCompare: true });
  const hasChanged = ([path, , , blob]: Version): boolean => {
    const text = documents.get(path)?.text;
    return text?.path !== path || short(text.blob) !== blob;
  };
  return logs.filter((log) => versions.get(log)?.some(hasChanged));
}

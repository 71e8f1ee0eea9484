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

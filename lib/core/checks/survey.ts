import { setImmediate as letGitProceed } from "node:timers/promises";
import { LIMITS } from "../../model/limits.ts";
import type { LogFile } from "../../store/log-files.ts";
import { logOfFile } from "../../store/log-paths.ts";
import { forEachLine } from "../../store/parse-log.ts";
import type { Snapshot } from "../read/snapshot.ts";

/** Where a closer look is needed. */
export interface Survey {
  /** Those with a line that is no event, or with an id that occurs more than once in all the files. */
  suspects: Set<LogFile>;
  logsWithLinks: Set<string>;
}

/** Reads every line once and keeps only its id. Between files, the checks that wait for git can take their next step. */
export async function survey(snapshot: Snapshot): Promise<Survey> {
  await letGitProceed();
  const files = snapshot.logFiles().filter(({ size }) => size <= LIMITS.logFile);
  const contents = await snapshot.readLogFiles(files);
  const [suspects, logsWithLinks] = [new Set<LogFile>(), new Set<string>()];
  const holders = new Map<string, LogFile>();
  for (const [index, file] of files.entries()) {
    await letGitProceed();
    forEachLine(contents[index] ?? Buffer.alloc(0), (reading) => {
      if (reading.kind === "event") {
        const { id, type } = reading.event;
        const holder = holders.get(id);
        if (holder) suspects.add(holder).add(file);
        else holders.set(id, file);
        if (type === "link") logsWithLinks.add(logOfFile(file.path));
      } else if (reading.kind !== "blank") suspects.add(file);
    });
  }
  return { suspects, logsWithLinks };
}

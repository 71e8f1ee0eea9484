import { readBlobs, sizesOfBlobs } from "../../../git/objects.ts";
import { fetchBlobs } from "../../../git/partial-clone.ts";
import { changedFiles } from "../../../git/side-commits.ts";
import { groupBy } from "../../../model/collections.ts";
import { threadIdOf } from "../../../model/events.ts";
import { LIMITS } from "../../../model/limits.ts";
import { listLogFiles, readLogFile } from "../../../store/log-files.ts";
import { COMMENTS_DIR, isLogFile, logOfFile, PART_NAME_LENGTH, partPathFor } from "../../../store/log-paths.ts";
import { sideStore } from "../../../store/side-store.ts";
import { unfetchedLogs } from "../../read/commit-snapshot.ts";
import { promisorsOf } from "../../read/settings.ts";
import type { Workspace } from "../../workspace.ts";
import { eventLines, type FiledLine, isUsableName } from "../line-sets.ts";

export function readUnsent(workspace: Workspace): FiledLine[] {
  const store = sideStore(workspace);
  return listLogFiles(store).flatMap(({ path }) => eventLines(path, readLogFile(store, path)));
}

/** The part of an unsent log that takes the lines which have been published before. A sync never holds those back. */
export function publicPart(file: string): string {
  return partPathFor(logOfFile(file), "0".repeat(PART_NAME_LENGTH));
}

/** Those of `lines` that are not among `others`, each once. It compares text, not ids, since a purge changes a line. */
export function without(lines: readonly FiledLine[], others: readonly FiledLine[]): FiledLine[] {
  const keys = new Set(others.map(({ line }) => line.key));
  return lines.filter(({ line: { key } }) => !keys.has(key) && keys.add(key));
}

export function byLog(lines: readonly FiledLine[]): Map<string, FiledLine[]> {
  return groupBy(lines, ({ path }) => logOfFile(path));
}

/** The lines that one commit of the side branch has and another lacks, both ways. It reads only the logs that differ. */
export async function compareTips(
  workspace: Workspace,
  from: string | undefined,
  to: string | undefined,
): Promise<{ gained: FiledLine[]; lost: FiledLine[] }> {
  const { git } = workspace;
  const changed = await changedFiles(git, from, to, COMMENTS_DIR);
  const files = changed.filter(({ path }) => isLogFile(path) && isUsableName(path));
  if (files.length === 0) return { gained: [], lost: [] };
  const ids = files.flatMap(({ before, after }) => [before ?? [], after ?? []].flat());
  const { error } = await fetchBlobs(git, await promisorsOf(workspace), ids);
  if (error) throw unfetchedLogs(error);
  const sizes = await sizesOfBlobs(git, ids);
  const readable = ids.filter((id) => (sizes.get(id) ?? 0) <= LIMITS.logFile);
  const blobs = new Map((await readBlobs(git, readable)).map((bytes, index) => [readable[index], bytes]));
  const linesOf = (side: "before" | "after"): FiledLine[] =>
    files.flatMap((file) => eventLines(file.path, blobs.get(file[side])));
  const [before, after] = [linesOf("before"), linesOf("after")];
  return { gained: without(after, before), lost: without(before, after) };
}

/** The id of a line's thread; for a memory or a verdict, its own. */
export function threadOfLine({ line: { reading } }: FiledLine): string {
  return "event" in reading && reading.event ? threadIdOf(reading.event) : "";
}

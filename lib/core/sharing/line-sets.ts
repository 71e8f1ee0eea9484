import type { Git } from "../../git/git.ts";
import { listTree, readBlobs, type TreeFile } from "../../git/objects.ts";
import { fetchBlobs } from "../../git/partial-clone.ts";
import { mayBeSparse } from "../../git/sparse.ts";
import { groupBy, once } from "../../model/collections.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { contentLines, identityOf, type LogLine, linesOfLog } from "../../store/log-lines.ts";
import { COMMENTS_DIR, isLogFile, logOfFile } from "../../store/log-paths.ts";
import { unfetchedLogs } from "../read/commit-snapshot.ts";
import { promisorsOf } from "../read/settings.ts";
import { readStoredFiles } from "../read/snapshot.ts";
import { workTreeSnapshot } from "../read/work-tree-snapshot.ts";
import type { Workspace } from "../workspace.ts";
import type { LoggedEvent } from "./remarks.ts";

/** A line, and the file that it was found in. */
export interface FiledLine {
  path: string;
  line: LogLine;
  /** Every line of that file. */
  all: readonly LogLine[];
}

function filedLines(path: string, bytes: Buffer | undefined): FiledLine[] {
  const all = contentLines(bytes);
  return all.map((line) => ({ path, line, all }));
}

/** The lines of a file that hold an event, even one of a newer margin. Half a line from a killed writer does not. */
export function eventLines(path: string, bytes: Buffer | undefined): FiledLine[] {
  return filedLines(path, bytes).filter(({ line }) => isWhole(line));
}

export function isWhole({ reading }: LogLine): boolean {
  return reading.kind === "event" || reading.kind === "newer";
}

const MAX_NAME_BYTES = 255;

/** Whether a path from a fetched tree is safe to write. It can hold `..`, or a folder with the name of a log. */
export function isUsableName(path: string): boolean {
  const fits = path.split("/").every((name) => Buffer.byteLength(name) <= MAX_NAME_BYTES);
  const slashed = path.replaceAll("\\", "/");
  return fits && isDocumentPath(slashed) && !/\.jsonl\/|\/(?:\.gitattributes|\.gitignore)\//i.test(slashed);
}

/** Compares the logs of commits as sets of lines. It reads only the logs that differ. */
export class LineSets {
  readonly #git: Git;
  readonly #logs = new Map<string, Promise<Map<string, TreeFile[]>>>();
  readonly #promisors: () => Promise<string[]>;

  constructor(workspace: Workspace) {
    this.#git = workspace.git;
    this.#promisors = once(() => promisorsOf(workspace));
  }

  /**
   * The lines that some commit of `these` has, and no commit of `others`. A log that a partial clone cannot fetch is an
   * error, or with `atHand` is skipped.
   */
  async only(these: readonly string[], others: readonly string[], { atHand = false } = {}): Promise<FiledLine[]> {
    const logsOf = (commits: readonly string[]): Promise<Map<string, TreeFile[]>[]> =>
      Promise.all(commits.map((commit) => this.#logsOf(commit)));
    const [own, known] = await Promise.all([logsOf(these), logsOf(others)]);
    const differing = [...new Set(own.flatMap((logs) => [...logs.keys()]))].flatMap((log) => {
      const against = known.flatMap((logs) => logs.get(log) ?? []);
      const blobs = new Set(against.map(({ blob }) => blob));
      const files = own
        .flatMap((logs) => logs.get(log) ?? [])
        .filter(({ blob }) => !blobs.has(blob) && blobs.add(blob));
      return files.length > 0 ? [{ files, against }] : [];
    });
    if (differing.length === 0) return [];
    const ids = [...new Set(differing.flatMap(({ files, against }) => [...files, ...against].map(({ blob }) => blob)))];
    const { missing, error } = await fetchBlobs(this.#git, await this.#promisors(), ids);
    if (error && !atHand) throw unfetchedLogs(error);
    const readable = ids.filter((id) => !missing.has(id));
    const contents = new Map((await readBlobs(this.#git, readable)).map((bytes, index) => [readable[index], bytes]));
    return differing.flatMap(({ files, against }) => {
      if (against.some(({ blob }) => missing.has(blob))) return [];
      const linesOf = ({ path, blob }: TreeFile): FiledLine[] => filedLines(path, contents.get(blob));
      return notAmong(
        files.flatMap(linesOf),
        against.flatMap(({ blob }) => contentLines(contents.get(blob))),
      );
    });
  }

  #logsOf(commit: string): Promise<Map<string, TreeFile[]>> {
    const logs =
      this.#logs.get(commit) ??
      listTree(this.#git, commit, { folder: COMMENTS_DIR }).then((files) =>
        groupBy(
          files.filter(({ path }) => isLogFile(path) && isUsableName(path)),
          ({ path }) => logOfFile(path),
        ),
      );
    this.#logs.set(commit, logs);
    return logs;
  }
}

/** Those of `lines` that the logs under `root` lack. It needs every log on disk, as it is during a write. */
export function absentFrom<Line extends FiledLine>(root: string, lines: readonly Line[]): Line[] {
  return absentAmong(lines, (log) => linesOfLog(root, log));
}

/** Like `absentFrom`, but it also finds the logs that a sparse checkout leaves out. */
export async function absentHere<Line extends FiledLine>(
  workspace: Workspace,
  lines: readonly Line[],
): Promise<Line[]> {
  if (lines.length === 0 || !mayBeSparse(workspace)) return absentFrom(workspace.root, lines);
  const logs = new Set(lines.map(({ path }) => logOfFile(path)));
  const stored = await readStoredFiles(workTreeSnapshot(workspace), ({ path }) => logs.has(logOfFile(path)));
  const byLog = groupBy(stored, ({ path }) => logOfFile(path));
  return absentAmong(lines, (log) => byLog.get(log)?.flatMap(({ bytes }) => contentLines(bytes)) ?? []);
}

function absentAmong<Line extends FiledLine>(lines: readonly Line[], linesOf: (log: string) => LogLine[]): Line[] {
  return [...groupBy(lines, ({ path }) => logOfFile(path))].flatMap(([log, own]) => notAmong(own, linesOf(log)));
}

/** Those of `lines` that `known` lacks, each once. Two lines are the same if they hold the same event id. */
function notAmong<Line extends FiledLine>(lines: readonly Line[], known: readonly LogLine[]): Line[] {
  const met = new Set(known.map(identityOf));
  return lines.filter((one) => !met.has(idOf(one)) && met.add(idOf(one)));
}

export function eventsOf(lines: readonly FiledLine[]): LoggedEvent[] {
  return lines.flatMap(({ path, line: { reading } }) =>
    reading.kind === "event" ? [{ log: logOfFile(path), event: reading.event }] : [],
  );
}

export function idOf({ line }: FiledLine): string {
  return identityOf(line);
}

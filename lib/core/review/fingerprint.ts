import { createHash } from "node:crypto";
import { readPatch } from "../../git/diff.ts";
import { compareText } from "../../model/collections.ts";
import type { VerdictEvent } from "../../model/events.ts";
import { COMMENTS_DIR } from "../../store/log-paths.ts";
import type { Workspace } from "../workspace.ts";

/** What a branch does to the code, however it is cut into commits and wherever those start. */
export interface Change {
  /** The commit that it starts from. */
  base: string;
  fingerprint: string;
  /** By the file's path now; for a deleted one, where it was. */
  files: Map<string, FileChange>;
}

export interface FileChange {
  fingerprint: string;
  /** The text that the fingerprint is the hash of. */
  lines: string[];
  oldPath: string;
  /** Blob ids: zeros where there is no file, and `-` if only the name or the mode changes. */
  before: string;
  after: string;
  /** Before and after, as in `100755`. Null where there is no file, and for both if only the name changes. */
  modes: [string | null, string | null];
}

// Git merges cleanly only what leaves a line untouched between the two sides' edits. So one line of context tells where
// an edit stands, and no clean rebase changes it. The indent heuristic would look further.
const FLAGS = ["-U1", "--no-indent-heuristic", "--full-index", "--ignore-submodules=dirty"];
const MEANINGFUL_HEADER = /^(?:diff --git|(?:old|new|new file|deleted file) mode|rename (?:from|to)) /;
/** Beyond this a verdict keeps only the fingerprint of the whole, so that it fits on a log line. */
const MAX_RECORDED_BYTES = 1024 * 1024;

/** From the commit `base` to the commit `head`, or else to the work tree. */
export async function readChange({ git }: Workspace, base: string, head?: string): Promise<Change> {
  const read = async (...flags: string[]): Promise<string[]> => {
    const patch = await readPatch(git, { base, head, except: COMMENTS_DIR, flags: [...FLAGS, ...flags] });
    return patch.length === 0
      ? []
      : patch
          .toString("latin1")
          .slice(0, -1)
          .split(/\n(?=diff --git )/);
  };
  const [plain, { parsePatch }] = await Promise.all([read(), import("diff")]);
  // What git calls binary depends on the attributes of whichever branch is checked out.
  const isUnread = (section: string): boolean =>
    /\nBinary files (?!\/dev\/null ).*(?<! \/dev\/null) differ$/.test(section);
  const asText = plain.some(isUnread) ? await read("--text", "--diff-filter=MR") : [];
  const byTitle = new Map(asText.map((section) => [titleOf(section), section]));
  const files = new Map<string, FileChange>();
  for (const section of plain) {
    const [head = "", ...hunks] = ((isUnread(section) && byTitle.get(titleOf(section))) || section).split(/\n(?=@@ )/);
    const header = head.split("\n").filter((line) => MEANINGFUL_HEADER.test(line));
    const { oldFileName = "", newFileName = "" } = parsePatch(`${header.join("\n")}\n`)[0] ?? {};
    const [oldPath, path] = [oldFileName.slice("a/".length), newFileName.slice("b/".length)];
    const [, before = "-", after = "-"] = /\nindex (\w+)\.\.(\w+)/.exec(head) ?? [];
    const contents = isAbsent(after) ? [] : isAbsent(before) ? [after] : hunks.flatMap(editsOf);
    // A file that changes its type comes twice: deleted, and then added.
    const earlier = files.get(path);
    const lines = [earlier?.fingerprint ?? "", ...header, ...contents];
    files.set(path, {
      fingerprint: hash(lines),
      lines,
      oldPath,
      before: earlier?.before ?? before,
      after,
      modes: [earlier?.modes[0] ?? modeIn(head, "old|deleted file"), modeIn(head, "new|new file")],
    });
  }
  return changeOf(base, files);
}

/** The same change to files that the base had under other names, which `formerPaths` gives by today's. */
export function underFormerNames({ base, files }: Change, formerPaths: ReadonlyMap<string, string>): Change {
  const renamed = Array.from(files, ([path, file]): [string, FileChange] => {
    const former = path === file.oldPath ? formerPaths.get(path) : undefined;
    if (former === undefined || files.has(former)) return [path, file];
    const lines = file.lines.with(1, `diff --git ${asInPatch(`a/${former}`)} ${asInPatch(`b/${former}`)}`);
    return [former, { ...file, lines, fingerprint: hash(lines) }];
  });
  return changeOf(base, new Map(renamed));
}

function changeOf(base: string, files: Change["files"]): Change {
  const fingerprint = hash(Array.from(files.values(), (file) => file.fingerprint).sort(compareText));
  return { base, fingerprint, files };
}

/** As git quotes a name that is not ASCII. With a quotation mark or a control code it matches nothing, which is safe. */
function asInPatch(name: string): string {
  const bytes = Buffer.from(name).toString("latin1");
  const escaped = bytes.replace(/[\x80-\xff]/g, (byte) => `\\${byte.charCodeAt(0).toString(8)}`);
  return escaped === name ? name : `"${escaped}"`;
}

/** The fields by which a verdict says which change it is about. */
export function recordOf({ fingerprint, files }: Change): Pick<VerdictEvent, "change" | "files"> {
  const entries = Array.from(files, ([path, file]) => [path, `${file.fingerprint} ${file.before} ${file.after}`]);
  const fits = Buffer.byteLength(entries.join()) <= MAX_RECORDED_BYTES;
  return { change: fingerprint, files: fits ? Object.fromEntries(entries) : undefined };
}

export function isAbsent(blob: string): boolean {
  return /^0+$/.test(blob);
}

function modeIn(head: string, labels: string): string | null {
  return new RegExp(`\\n(?:(?:${labels}) mode|index \\S+) (\\d+)`).exec(head)?.[1] ?? null;
}

function titleOf(section: string): string {
  return section.slice(0, section.indexOf("\n"));
}

/** Each run of changed lines with the line on either side, so that it does not matter which runs share a hunk. */
function editsOf(hunk: string): string[] {
  const lines = hunk.split("\n").slice(1);
  const isContext = (index: number): boolean => lines[index]?.startsWith(" ") ?? true;
  return lines.flatMap((line, index) => {
    if (isContext(index)) return [];
    return [
      ...(isContext(index - 1) ? ["@", lines[index - 1] ?? ""] : []),
      line,
      ...(isContext(index + 1) ? [lines[index + 1] ?? ""] : []),
    ];
  });
}

function hash(lines: readonly string[]): string {
  return createHash("sha256").update(lines.join("\n"), "latin1").digest("hex").slice(0, 40);
}

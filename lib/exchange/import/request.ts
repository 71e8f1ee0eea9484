// In a file of their own, so that `--help` can name the formats without loading the importers.
export const IMPORT_FORMATS = [
  "w3c",
  "hypothesis",
  "rw",
  "review-annotations",
  "rp1",
  "opentasks",
  "md-comments",
  "mrsf",
  "git-appraise",
] as const;

export type ImportFormat = (typeof IMPORT_FORMATS)[number];

export interface ImportInput {
  /** Paths from the current folder, or a ref of git notes such as `refs/notes/devtools/discuss`. */
  file: string | readonly string[];
  /** By default, each file's format is recognised from its contents. */
  from?: ImportFormat;
  /** `FROM=TO`: a URL, folder or name in the source, and the folder or document that it is here, from the root. */
  map?: string | readonly string[];
  /** The document for comments that name none. */
  document?: string;
  /** Reports the same, and writes nothing. */
  dryRun?: boolean;
}

/** The counts are of comments, replies and memories. */
export interface ImportResult {
  imported: number;
  alreadyPresent: number;
  /** Of those imported: threads whose text was not found. */
  orphaned: number;
  skipped: number;
  /** Edits, changes of status and links that the source has gained for what was already present. */
  updated: number;
  dryRun: boolean;
  /** `format` is absent for an empty list, which could be of any. */
  files: { file: string; format?: ImportFormat }[];
  /** One for each that was orphaned or skipped. */
  problems: ImportProblem[];
}

export interface ImportProblem {
  outcome: "orphaned" | "skipped";
  file: string;
  /** As the source knows it. */
  sourceId: string;
  /** An orphan's id here. */
  id?: string;
  reason: string;
  hint?: string;
}

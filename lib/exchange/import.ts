import type { Operation } from "../core/operation.ts";
import { IMPORT_FORMATS, type ImportFormat } from "./import/format-names.ts";

export type { ImportFormat };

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

export const importComments: Operation<ImportInput, ImportResult> = {
  name: "import",
  summary: "Bring in comments from another tool",
  fields: {
    file: { type: "strings", required: true, aliases: ["files"], describe: "The files to read, or a ref of git notes" },
    from: { type: "string", choices: IMPORT_FORMATS, describe: "The format, if it is not recognised" },
    map: { type: "strings", describe: "FROM=TO: a URL or folder of the source, and its path here; repeat for several" },
    document: { type: "string", describe: "The document for comments that name none" },
    dryRun: { type: "boolean", describe: "Report what would be imported, and write nothing" },
  },
  run: async (draft, input) => (await import("./import/run.ts")).runImport(draft, input),
};

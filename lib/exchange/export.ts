import { FILTER_FIELDS } from "../core/filter.ts";
import type { Operation } from "../core/operation.ts";
import { REF_FIELD } from "../core/operations/common-fields.ts";
import type { ThreadsInput } from "../core/operations/list.ts";

export const EXPORT_FORMATS = ["markdown", "w3c", "json", "html", "csv", "sqlite"] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** `w3c` is meant to come back whole, so its `status` is `all` by default, and unfiltered it holds the memories too. */
export interface ExportInput extends ThreadsInput {
  /** By default, what the ending of `output` suggests, else `markdown`. */
  format?: ExportFormat;
  /** A file to write, from the current folder. It is replaced whole or not at all. */
  output?: string;
  /** With `markdown` and one `document`: a copy of that, with its threads as footnotes. */
  footnotes?: boolean;
}

export interface ExportResult {
  format: ExportFormat;
  /** Bytes for `sqlite`, and text for the others. */
  contents: string | Uint8Array;
  threads: number;
}

export const exportComments: Operation<ExportInput, ExportResult> = {
  name: "export",
  summary: "Write threads out for other tools, or for people without margin",
  fields: {
    format: { type: "string", choices: EXPORT_FORMATS, describe: "The format [default: by --output, else markdown]" },
    output: { type: "string", aliases: ["o"], describe: "Write to this file, not to standard output" },
    footnotes: { type: "boolean", describe: "Give a copy of one Markdown document, with its threads as footnotes" },
    ...FILTER_FIELDS,
    status: { ...FILTER_FIELDS.status, describe: "Only threads of this status [default: all for w3c, else open]" },
    ref: REF_FIELD,
  },
  run: async (draft, input) => (await import("./export/run.ts")).runExport(draft, input),
};

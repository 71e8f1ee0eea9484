import type { ThreadsInput } from "../../core/query/filter.ts";

export const EXPORT_FORMATS = ["markdown", "w3c", "json", "html", "csv", "sqlite"] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** `w3c` can be imported again, so its `status` is `all` by default, and unfiltered it holds the memories too. */
export interface ExportInput extends ThreadsInput {
  /** By default, what the ending of `output` suggests, else `markdown`. */
  format?: ExportFormat;
  /** A file to write, from the current folder. It is replaced whole or not at all. */
  output?: string;
  /** With `markdown` and one `document`: a copy of that, with its threads as footnotes. */
  footnotes?: boolean;
  /** With `w3c`: the address under which the documents are found. By default each is named by a URN. */
  baseUrl?: string;
}

export interface ExportResult {
  format: ExportFormat;
  /** Bytes for `sqlite`, and text for the others. */
  contents: string | Uint8Array;
  threads: number;
}

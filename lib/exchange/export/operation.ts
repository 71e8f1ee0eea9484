import { REF_FIELD } from "../../core/fields.ts";
import type { Operation } from "../../core/operations/operation.ts";
import { FILTER_FIELDS } from "../../core/query/filter.ts";
import { EXPORT_FORMATS, type ExportInput, type ExportResult } from "./request.ts";

export const exportComments: Operation<ExportInput, ExportResult> = {
  name: "export",
  summary: "Write threads out for other tools, or for people without margin",
  fields: {
    format: { type: "string", choices: EXPORT_FORMATS, describe: "The format [default: by --output, else markdown]" },
    output: { type: "string", aliases: ["o"], describe: "Write to this file, not to standard output" },
    footnotes: { type: "boolean", describe: "Print a copy of one Markdown document, with its threads as footnotes" },
    baseUrl: { type: "string", describe: "For w3c: the URL to put before each document's path" },
    ...FILTER_FIELDS,
    status: { ...FILTER_FIELDS.status, describe: "Only threads of this status [default: all for w3c, else open]" },
    ref: REF_FIELD,
  },
  run: async (draft, input) => (await import("./run.ts")).runExport(draft, input),
};

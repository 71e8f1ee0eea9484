import type { Operation } from "../../core/operations/operation.ts";
import { IMPORT_FORMATS, type ImportInput, type ImportResult } from "./request.ts";

export const importComments: Operation<ImportInput, ImportResult> = {
  name: "import",
  summary: "Bring in comments from another tool",
  fields: {
    file: { type: "strings", required: true, aliases: ["files"], describe: "The files to read, or a ref of git notes" },
    from: { type: "string", choices: IMPORT_FORMATS, describe: "The format, if it is not recognised" },
    map: {
      type: "strings",
      describe: "FROM=TO: comments on the URL or folder FROM go to the path TO here; repeat for several",
    },
    document: { type: "string", describe: "The document for comments that name none" },
    dryRun: { type: "boolean", describe: "Report what would be imported, and write nothing" },
  },
  run: async (draft, input) => (await import("./run.ts")).runImport(draft, input),
};

import { invalidInput } from "../../model/errors.ts";
import { gitAppraise } from "./formats/git-appraise.ts";
import { hypothesis } from "./formats/hypothesis.ts";
import { mdComments } from "./formats/md-comments.ts";
import { mrsf } from "./formats/mrsf.ts";
import { opentasks } from "./formats/opentasks.ts";
import { reviewAnnotations } from "./formats/review-annotations.ts";
import { rp1 } from "./formats/rp1.ts";
import { rw } from "./formats/rw.ts";
import { w3c } from "./formats/w3c.ts";
import { type Input, Misfit } from "./input.ts";
import { IMPORT_FORMATS, type ImportFormat } from "./request.ts";
import { firstOf, has } from "./schema.ts";
import type { Importer, RepositoryFacts, Source } from "./source.ts";

const IMPORTERS: Record<ImportFormat, Importer> = {
  w3c,
  hypothesis,
  rw,
  "review-annotations": reviewAnnotations,
  rp1,
  opentasks,
  "md-comments": mdComments,
  mrsf,
  "git-appraise": gitAppraise,
};

/** Undefined for an empty list, which could be of any format. */
export function recognise({ name, value }: Input): ImportFormat | undefined {
  if (Array.isArray(value) && value.length === 0) return undefined;
  const first = firstOf(value);
  const isOwnDatabase = has(value, "comments") && has(firstOf(value.comments), "thread_id", "document");
  if (isOwnDatabase || has(first, "comment", "replies") || has(first, "documentId", "location")) {
    throw invalidInput(
      `${name} is margin's output for scripts, which cannot be imported`,
      "Use `margin export --format w3c`.",
    );
  }
  const format = IMPORT_FORMATS.find((format) => IMPORTERS[format].recognises(value));
  if (format) return format;
  throw invalidInput(`cannot tell the format of ${name}`, `Name it with --from: ${IMPORT_FORMATS.join(", ")}.`);
}

export async function readSource(format: ImportFormat, input: Input, repository: RepositoryFacts): Promise<Source> {
  if (input.syntax === "database" && !IMPORTERS[format].recognises(input.value))
    throw invalidInput(`${input.name} is not a database of ${format}`, "Leave --from out.");
  try {
    return IMPORTERS[format].read(input, repository);
  } catch (error) {
    throw error instanceof Misfit ? await input.toError(error) : error;
  }
}

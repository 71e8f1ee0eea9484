import { type BatchOptions, numbered, runBatch } from "../batch.ts";
import { inKeys, validateInput } from "../core/fields.ts";
import { type Operation, perform, resultAsJson } from "../core/operations/operation.ts";
import { preview } from "../core/operations/preview.ts";
import { applyUndoably, undoApply } from "../core/operations/undo-apply.ts";
import { resolveDocument } from "../core/read/document-name.ts";
import type { Workspace } from "../core/workspace.ts";
import { invalidInput } from "../model/errors.ts";
import { isRecord, isString } from "../model/shapes.ts";
import { ROWS } from "../operations.ts";
import { Refusal } from "./http.ts";

type AnyOperation = Operation<object, unknown>;

/** Gives the result as `--json` prints it. `ifMatch` is the header of that name. */
type Perform = (workspace: Workspace, input: unknown, ifMatch: string | undefined) => Promise<unknown>;

export const POST_ROUTES = new Map<string, Perform>([
  ...ROWS.filter(({ http }) => http).map(({ operation }): [string, Perform] => [
    `/api/${operation.name.replace(" ", "/")}`,
    (workspace, input, ifMatch) => answer(workspace, operation, input, ifMatch),
  ]),
  ["/api/batch", answerBatch],
]);

export const PAGE_POST_ROUTES = new Map(
  [preview, applyUndoably, undoApply].map((operation: AnyOperation): [string, Perform] => [
    `/api/page/${operation.name}`,
    (workspace, input, ifMatch) => answer(workspace, operation, input, ifMatch),
  ]),
);

async function answerBatch(workspace: Workspace, input: unknown, ifMatch: string | undefined): Promise<unknown> {
  const { operations, ...rest } = isRecord(input) ? input : {};
  if (!Array.isArray(operations)) throw invalidInput("'operations' must be a list");
  if (ifMatch !== undefined) throw invalidInput("If-Match cannot go with a batch");
  const options = validateInput<BatchOptions>(
    { keepGoing: { type: "boolean", describe: "Write the valid operations" } },
    rest,
  );
  return (await runBatch(workspace, numbered(operations), options)).map(({ result, error }) =>
    error ? { error } : result,
  );
}

async function answer(
  workspace: Workspace,
  operation: AnyOperation,
  input: unknown,
  ifMatch: string | undefined,
): Promise<unknown> {
  const checked = ifMatch === undefined ? operation : onlyOnVersion(operation, ifMatch.replaceAll('"', ""));
  try {
    return resultAsJson(operation, await perform(workspace, checked, input));
  } catch (error) {
    throw inKeys(error, operation.fields);
  }
}

/** A draft reads each document once, so the text that is checked is the text that the operation selects from. */
function onlyOnVersion(operation: AnyOperation, blob: string): AnyOperation {
  return {
    ...operation,
    async run(draft, input): Promise<unknown> {
      if (!("document" in input && isString(input.document))) throw invalidInput("If-Match needs a 'document'");
      const path = resolveDocument(draft, input.document);
      if ((await draft.document(path))?.text?.blob !== blob)
        throw new Refusal(412, `document '${path}' has changed`, "Read it again, then select.");
      return operation.run(draft, input);
    },
  };
}

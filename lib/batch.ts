import { inKeys } from "./core/fields.ts";
import { plan, resultAsJson } from "./core/operations/operation.ts";
import type { Workspace } from "./core/workspace.ts";
import { Draft } from "./core/write/draft.ts";
import { type ErrorReport, invalidInput, MarginError, reportError, toMarginError } from "./model/errors.ts";
import { isRecord } from "./model/shapes.ts";
import { ROWS } from "./operations.ts";

/** `op` is a command's name, and the other keys are its input. */
export interface BatchOperation {
  op: string;
  [field: string]: unknown;
}

export interface BatchOptions {
  /** Writes the valid operations, and reports each invalid one in its place. */
  keepGoing?: boolean;
}

export type BatchOutcome = { result: unknown; error?: undefined } | { error: ErrorReport; result?: undefined };

/** An operation that is still to be read, and what to call it in an error. */
export interface BatchItem {
  label: string;
  read(): unknown;
}

const BATCH_OPERATIONS = ROWS.filter(({ batch }) => batch).map(({ operation }) => operation);

export function numbered(operations: readonly unknown[]): BatchItem[] {
  return operations.map((operation, index) => ({ label: `operation ${index + 1}`, read: () => operation }));
}

/** Plans every operation, each seeing those before it, and then writes once. */
export async function runBatch(
  workspace: Workspace,
  items: readonly BatchItem[],
  { keepGoing }: BatchOptions = {},
): Promise<BatchOutcome[]> {
  const draft = new Draft(workspace);
  const outcomes: BatchOutcome[] = [];
  for (const item of items) {
    try {
      outcomes.push({ result: await draft.attempt(() => planOne(draft, item.read())) });
    } catch (cause) {
      const { kind, message, hint, facts } = toMarginError(cause);
      if (!keepGoing || kind === "failure")
        throw new MarginError(kind, `${item.label}: ${message}`, { hint, facts, cause });
      outcomes.push({ error: reportError(cause) });
    }
    workspace.progress("Checking", outcomes.length, items.length);
  }
  await draft.commit().catch((error) => Promise.reject(toMarginError(error)));
  return outcomes;
}

async function planOne(draft: Draft, raw: unknown): Promise<unknown> {
  if (!isRecord(raw))
    throw invalidInput("an operation must be a JSON object", 'For example: {"op":"resolve","id":"k3x9"}');
  const { op, ...input } = raw;
  const operation = BATCH_OPERATIONS.find(({ name }) => name === op);
  if (!operation) {
    const problem = typeof op === "string" ? `unknown op '${op}'` : "'op' is required";
    throw invalidInput(problem, `Choose one of: ${BATCH_OPERATIONS.map(({ name }) => name).join(", ")}.`);
  }
  try {
    return resultAsJson(operation, await plan(draft, operation, input));
  } catch (error) {
    throw inKeys(error, operation.fields);
  }
}

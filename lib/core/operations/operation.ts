import { toMarginError } from "../../model/errors.ts";
import { type Fields, validateInput } from "../fields.ts";
import type { Workspace } from "../workspace.ts";
import { Draft } from "../write/draft.ts";
import { withOwnId } from "../write/identity.ts";

/** Something that margin can do, the same for the library, the command line, batch, MCP and HTTP. */
export interface Operation<Input, Result> {
  name: string;
  summary: string;
  fields: Fields<Input>;
  /** Reads through the draft and adds to it. Nothing that it adds is written unless it returns. */
  run(draft: Draft, input: Input): Promise<Result>;
  /** The result as the command line and batch print it, where that differs. */
  toJson?(result: Result): unknown;
}

/** Validates, plans, and then writes. When it returns, whatever was written is on disk. */
export async function perform<Input, Result>(
  workspace: Workspace,
  operation: Operation<Input, Result>,
  input: unknown,
): Promise<Result> {
  try {
    const draft = new Draft(workspace);
    const result = await plan(draft, operation, input);
    await draft.commit();
    return result;
  } catch (error) {
    throw toMarginError(error);
  }
}

export async function plan<Input, Result>(
  draft: Draft,
  operation: Operation<Input, Result>,
  input: unknown,
): Promise<Result> {
  return operation.run(draft, await withOwnId(draft.workspace, validateInput(operation.fields, input)));
}

export function resultAsJson<Input, Result>(operation: Operation<Input, Result>, result: Result): unknown {
  return operation.toJson ? operation.toJson(result) : result;
}

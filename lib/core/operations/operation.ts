import { toMarginError } from "../../model/errors.ts";
import type { Thread } from "../../model/thread.ts";
import { type Fields, toList, validateInput } from "../fields.ts";
import type { Workspace } from "../workspace.ts";
import { Draft } from "../write/draft.ts";
import { WRITER_FIELDS, type WriterInput, withOwnId } from "../write/identity.ts";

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

export interface ThreadWriterInput extends WriterInput {
  /** In the side layout: a branch to write on in place of the one that is checked out, as in `origin/topic`. */
  ref?: string;
}

/** `plan` recognises this very `ref`, and hands the operation a draft on the branch that it names. */
export const THREAD_WRITER_FIELDS: Fields<ThreadWriterInput> = {
  ref: { type: "string", describe: "In the side layout: act on the given branch, without checking it out" },
  ...WRITER_FIELDS,
};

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
  const valid = await withOwnId(draft.workspace, validateInput(operation.fields, input));
  const writesOnRef = (operation.fields as Partial<Fields<ThreadWriterInput>>).ref === THREAD_WRITER_FIELDS.ref;
  return operation.run(writesOnRef ? await draft.on((valid as ThreadWriterInput).ref) : draft, valid);
}

export function resultAsJson<Input, Result>(operation: Operation<Input, Result>, result: Result): unknown {
  return operation.toJson ? operation.toJson(result) : result;
}

/** The threads that some ids name, each once, in the order given. */
export async function findThreads(draft: Draft, ids: string | readonly string[]): Promise<Thread[]> {
  const threads = new Map<string, Thread>();
  for (const id of toList(ids)) {
    const { thread } = await draft.find(id);
    threads.set(thread.id, thread);
  }
  return [...threads.values()];
}

/** The `branch` of a change to a thread. Only the side layout needs it: elsewhere, the branch's own log tells. */
export async function branchToRecord(draft: Draft): Promise<string | undefined> {
  return draft.isSide() ? (await draft.head()).branch : undefined;
}

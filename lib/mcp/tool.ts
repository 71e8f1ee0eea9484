import type { ToolAnnotations } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import type { Field } from "../core/fields.ts";
import { type Operation, perform } from "../core/operations/operation.ts";
import type { Workspace } from "../core/workspace.ts";
import { ROWS } from "../operations.ts";
import { PAGE_FIELDS, PAGE_SHAPE, type PageInput, type Pages } from "./pages.ts";

/** What one call of a tool is handed. */
export interface Call {
  workspace: Workspace;
  /** Checked against the tool's fields. */
  input: Record<string, unknown>;
  pages: Pages;
  signal: AbortSignal;
}

export interface Tool {
  description: string;
  fields: Record<string, Field>;
  output: z.ZodRawShape;
  /** If the result has `markdown`, the model is shown that in place of the JSON, and the tool must limit its size. */
  run(call: Call): Promise<object>;
}

/** What a client is told of a tool, so that it knows when to ask its user first. */
export function annotationsOf(name: string): ToolAnnotations {
  const effects = ROWS.filter(({ tool }) => tool === name).map(({ effect }) => effect);
  if (effects.every((effect) => effect === "reads")) return { readOnlyHint: true };
  return { readOnlyHint: false, destructiveHint: effects.includes("destroys") };
}

/** The server settles who writes, so that an agent cannot sign as someone else. */
export function withoutAuthor(fields: object): Record<string, Field> {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => name !== "authorId" && name !== "authorName"));
}

interface Description extends Pick<Tool, "description"> {
  /** What the result is called in the tool's output, and its type or that of its items. */
  as: [name: string, type: z.ZodType];
}

/** The tool that performs an operation. */
export function toolFor<Input, Result>(
  operation: Operation<Input, Result>,
  { as: [name, type], ...rest }: Description,
): Tool {
  return {
    ...rest,
    fields: withoutAuthor(operation.fields),
    output: { [name]: type },
    run: async ({ workspace, input }) => ({ [name]: await perform(workspace, operation, input) }),
  };
}

/** The tool that gives an operation's results a page at a time. */
export function pagedToolFor<Input>(
  operation: Operation<Input, { id: string }[]>,
  { as: [name, type], description }: Description,
): Tool {
  return {
    description,
    fields: { ...withoutAuthor(operation.fields), ...PAGE_FIELDS },
    output: { [name]: z.array(type), ...PAGE_SHAPE },
    async run({ workspace, input: { limit, cursor, ...input }, pages }): Promise<object> {
      const { items, ...page } = pages.of(await perform(workspace, operation, input), { limit, cursor } as PageInput);
      return { [name]: items, ...page };
    },
  };
}

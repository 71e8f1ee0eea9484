import type { ToolAnnotations } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import type { Field } from "../core/fields.ts";
import { type Operation, perform } from "../core/operations/operation.ts";
import type { Workspace } from "../core/workspace.ts";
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
  effect: keyof typeof EFFECTS;
  fields: Record<string, Field>;
  output: z.ZodRawShape;
  /** A result with `markdown` shows the model that, in place of its JSON. */
  run(call: Call): Promise<object>;
}

export const EFFECTS = {
  reads: { readOnlyHint: true },
  /** Reads, and lets other calls go ahead in the meantime. */
  waits: { readOnlyHint: true },
  /** Adds an event, which another can take back. */
  adds: { readOnlyHint: false, destructiveHint: false },
  overwrites: { readOnlyHint: false, destructiveHint: true },
} satisfies Record<string, ToolAnnotations>;

/** The server settles who writes, so that an agent cannot sign as someone else. */
export function withoutAuthor(fields: object): Record<string, Field> {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => name !== "authorId" && name !== "authorName"));
}

interface Description extends Pick<Tool, "description" | "effect"> {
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
  { as: [name, type], description }: Omit<Description, "effect">,
): Tool {
  return {
    description,
    effect: "reads",
    fields: { ...withoutAuthor(operation.fields), ...PAGE_FIELDS },
    output: { [name]: z.array(type), ...PAGE_SHAPE },
    async run({ workspace, input: { limit, cursor, ...input }, pages }): Promise<object> {
      const { items, ...page } = pages.of(await perform(workspace, operation, input), { limit, cursor } as PageInput);
      return { [name]: items, ...page };
    },
  };
}

import type { Tool } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { type Field, withKeys } from "../core/fields.ts";
import type { Comment } from "../core/results/comment.ts";
import type { Memory } from "../core/results/memory.ts";
import { LOCATION_STATES } from "../model/anchor.ts";
import { KINDS, STATUSES } from "../model/events.ts";

type JsonSchema = Tool["inputSchema"];

/** One plain type each, because several clients refuse a union. The operations also take a lone string or a number. */
const JSON_TYPES: Record<Field["type"], object> = {
  string: { type: "string" },
  strings: { type: "array", items: { type: "string" } },
  range: { type: "string" },
  number: { type: "number", minimum: 0 },
  boolean: { type: "boolean" },
};

/** Describes the fields to the client. Checking them is left to the operation, so that no rule exists twice. */
export function inputSchemaOf(fields: Record<string, Field>): JsonSchema {
  const entries = Object.entries(fields);
  const properties = entries.map(([name, { type, describe, choices }]) => [
    name,
    { ...JSON_TYPES[type], description: withKeys(describe, fields), enum: choices },
  ]);
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    required: entries.filter(([, { required }]) => required).map(([name]) => name),
    additionalProperties: false,
  };
}

/** Results are open to more fields, which later versions may add. */
export function outputSchemaOf(shape: z.ZodRawShape): JsonSchema {
  const { $schema: _, ...schema } = z.toJSONSchema(z.object({ ...shape, notices: NOTICES }), { io: "input" });
  return schema as JsonSchema;
}

const NOTICES = z.array(z.string()).optional().describe("Warnings and hints");
const POSITION = z.object({ line: z.number(), column: z.number() });

export const AUTHOR = z.object({ id: z.string(), name: z.string() });

/** What an agent acts on. Every tool repeats its schema, so the rarer fields are left to the documentation. */
export const COMMENT = z.object({
  id: z.string(),
  documentId: z.string().describe("The document's path from the repository's root"),
  parentId: z.string().optional().describe("On a reply: its thread"),
  author: AUTHOR,
  body: z.string(),
  kind: z.enum(KINDS),
  tags: z.array(z.string()),
  status: z.enum(STATUSES),
  location: z
    .object({
      state: z.enum(LOCATION_STATES),
      start: POSITION.optional(),
      end: POSITION.optional(),
      text: z.string().optional(),
      near: z.object({ line: z.number() }).optional().describe("Where an orphan used to be"),
    })
    .nullable()
    .describe("Where the passage is now; null for a whole document or a reply"),
  suggestion: z.string().optional().describe("Text proposed in place of the passage"),
  replyCount: z.number().optional(),
  createdAt: z.string(),
  updatedAt: z.string(),
} satisfies { [Name in keyof Comment]?: z.ZodType });

export const MEMORY = z.object({
  id: z.string(),
  summary: z.string(),
  details: z.string().optional(),
  key: z.string().optional(),
  author: AUTHOR,
  createdAt: z.string(),
}) satisfies z.ZodType<Memory>;

import { type ContextInput, context } from "../../core/operations/context.ts";
import { perform } from "../../core/operations/operation.ts";
import { type Context, cutToFit, describeOmitted, toCompact } from "../../core/results/context-text.ts";
import { invalidInput } from "../../model/errors.ts";
import { toSafeJson } from "../../model/json.ts";
import type { Command } from "../command.ts";

const command: Command<ContextInput> = {
  name: context.name,
  summary: context.summary,
  details:
    "The output stays the same until a thread or its passage changes. --format compact has only the passages and the comments, with no ids or places.",
  fields: context.fields,
  positionals: ["document"],
  formats: ["markdown", "json", "compact"],
  examples: [
    ["margin context plan.md", "What is open on one document"],
    ["margin context --ready --memories --max-chars 20000", "What can be worked on now, within a budget"],
  ],
  async run(session, input): Promise<number> {
    const workspace = await session.workspace();
    if (session.format === "markdown") {
      await session.write((await perform(workspace, context, input)).markdown);
      return 0;
    }
    const isCompact = session.format === "compact";
    if (isCompact && input.memories)
      throw invalidInput("the compact format has no place for memories", "Use --json, or leave --memories out.");
    // The limit applies to what is printed, which here is not the Markdown.
    const { markdown: _, ...whole } = await perform(workspace, context, { ...input, maxChars: undefined });
    const render = (part: Context): string => `${toSafeJson(isCompact ? toCompact(part) : part)}\n`;
    const { kept, text } = cutToFit(whole, render, input.maxChars);
    await session.write(text);
    if (isCompact && kept.omitted.threads > 0) session.hint(describeOmitted(kept));
    return 0;
  },
};

export default command;

import { type BatchItem, type BatchOptions, runBatch } from "../../batch.ts";
import { authorFromFlags, resolveRun, WRITER_FIELDS, type WriterInput } from "../../core/write/identity.ts";
import { invalidInput } from "../../model/errors.ts";
import { toSafeJson } from "../../model/json.ts";
import { withLineFeeds } from "../../text/decode.ts";
import { readText } from "../body.ts";
import type { Command } from "../command.ts";

const command: Command<BatchOptions & WriterInput> = {
  name: "batch",
  summary: "Run many operations from standard input, all or none",
  details:
    "Reads one JSON object a line: op is a command's name, and the other keys are its flags in camelCase. " +
    "Prints one JSON result a line, in order.",
  fields: {
    keepGoing: { type: "boolean", describe: "Write the valid operations, and print an error for each other one" },
    ...WRITER_FIELDS,
  },
  examples: [
    [`echo '{"op":"reply","id":"k3x9","body":"Because."}' | margin batch`, "One operation"],
    ["margin batch --keep-going < review.jsonl", "Many, and a bad one does not stop the rest"],
  ],
  async run(session, input): Promise<number> {
    const opened = await session.workspace();
    const workspace = {
      ...opened,
      author: authorFromFlags(input),
      env: { ...opened.env, MARGIN_RUN: resolveRun(opened, input) },
    };
    if (session.isInteractive()) session.hint("Reading operations, one a line. Ctrl-D ends them.");
    const outcomes = await runBatch(workspace, toItems(withLineFeeds(await readText(session))), input);
    await session.print(outcomes.map(({ result, error }) => toSafeJson(error ? { error } : result)).join("\n"));
    return outcomes.find(({ error }) => error)?.error?.code ?? 0;
  },
};

function toItems(text: string): BatchItem[] {
  return text
    .split("\n")
    .flatMap((line, index) =>
      line.trim() === "" ? [] : [{ label: `line ${index + 1}`, read: () => parseLine(line) }],
    );
}

function parseLine(line: string): unknown {
  try {
    // Trimming also drops a byte order mark.
    return JSON.parse(line.trim());
  } catch (error) {
    throw invalidInput(
      `not valid JSON: ${error instanceof Error ? error.message : error}`,
      "Write each operation as one object on one line.",
    );
  }
}

export default command;

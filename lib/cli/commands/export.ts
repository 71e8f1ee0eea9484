import { perform } from "../../core/operations/operation.ts";
import { exportComments } from "../../exchange/export/operation.ts";
import { EXPORT_FORMATS, type ExportInput } from "../../exchange/export/request.ts";
import { invalidInput } from "../../model/errors.ts";
import type { Command } from "../command.ts";
import { count } from "../text/phrases.ts";
import { printable, printableLine } from "../text/style.ts";

// Here the format comes from the --format that every command has.
const { format: _format, ...fields } = exportComments.fields;

const command: Command<Omit<ExportInput, "format">> = {
  name: exportComments.name,
  summary: exportComments.summary,
  details:
    "Takes the same filters as `margin list`. Only w3c can be imported again, so only w3c includes closed threads and " +
    "memories by default. Without --format, the file extension of --output decides, or else it is markdown. " +
    "--output refuses a document that these threads are on, and keeps a copy of any other document that it replaces.",
  fields,
  positionals: ["document"],
  formats: ["auto", ...EXPORT_FORMATS],
  examples: [
    ["margin export --output review.html", "One page with the documents and their threads"],
    ["margin export --format w3c --output comments.jsonld", "Everything, for another tool or repository"],
    ["margin export docs/guide.md --footnotes", "A copy of a document, with its threads as footnotes"],
  ],
  async run(session, input): Promise<number> {
    const format = session.format === "auto" ? undefined : session.format;
    const output = input.output === "-" ? undefined : input.output;
    const { isTTY } = session.terminal.stdout();
    if (format === "sqlite" && output === undefined && isTTY)
      throw invalidInput("a database cannot be shown in a terminal", "Give --output comments.db.");
    const { contents, threads } = await perform(await session.workspace(), exportComments, {
      ...input,
      format,
      output,
    });
    if (output === undefined)
      await session.write(isTTY && typeof contents === "string" ? printable(contents) : contents);
    else if (format === "json") await session.printJson({ output, threads });
    else await session.print(`Exported ${count(threads, "thread")} to ${printableLine(output)}.`);
    return 0;
  },
};

export default command;

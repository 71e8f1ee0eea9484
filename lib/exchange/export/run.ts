import { extname } from "node:path";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { FILTER_FIELDS, type Filter, selectThreads } from "../../core/query/filter.ts";
import { resolveDocument } from "../../core/read/document-name.ts";
import type { View } from "../../core/read/view.ts";
import { presentThread } from "../../core/results/present.ts";
import type { PlacedThread } from "../../core/tracking/placing.ts";
import { invalidInput } from "../../model/errors.ts";
import { toSafeJson } from "../../model/json.ts";
import { checkOutput, writeOutput } from "./output.ts";
import type { ExportFormat, ExportInput, ExportResult } from "./request.ts";

type Exporter = (placed: PlacedThread[], view: View, filter: ExportInput) => Promise<string | Uint8Array>;

/** Each loads only its own libraries. */
const EXPORTERS: Record<ExportFormat, Exporter> = {
  json: async (placed) => `${toSafeJson(placed.map(presentThread), 2)}\n`,
  w3c: async (placed, view, filter) => {
    const memories = keepsAll(filter) ? await view.memories() : [];
    return `${toSafeJson((await import("./w3c.ts")).toCollection(placed, memories, filter.baseUrl), 2)}\n`;
  },
  markdown: async (placed) => (await import("./markdown.ts")).toMarkdown(placed.map(presentThread)),
  html: async (placed, view) => (await import("./html.ts")).toPage(view, placed.map(presentThread)),
  csv: async (placed) => (await import("./csv.ts")).toCsv(placed.map(presentThread)),
  sqlite: async (placed) => (await import("./sqlite.ts")).toSqlite(placed.map(presentThread)),
};

const FORMAT_OF_ENDING = new Map<string, ExportFormat>([
  [".jsonld", "w3c"],
  [".json", "json"],
  [".html", "html"],
  [".htm", "html"],
  [".csv", "csv"],
  [".sqlite", "sqlite"],
  [".db", "sqlite"],
]);

export async function runExport(current: View, input: ExportInput): Promise<ExportResult> {
  const { output, footnotes } = input;
  const format = input.format ?? FORMAT_OF_ENDING.get(extname(output ?? "").toLowerCase()) ?? "markdown";
  if (footnotes && format !== "markdown") throw invalidInput("--footnotes goes with --format markdown");
  if (input.baseUrl !== undefined && (format !== "w3c" || !URL.canParse("./", input.baseUrl)))
    throw invalidInput(
      "--base-url takes an absolute URL, and goes with --format w3c",
      "For example: https://example.com/blob/main/",
    );
  const view = await current.at(input.ref);
  const filter: ExportInput = { ...input, status: input.status ?? (format === "w3c" ? "all" : undefined) };
  // A w3c export is a backup, so in the side layout it takes the threads of every branch.
  if (format === "w3c" && input.ref === undefined) filter.allBranches ??= true;
  const placed = await selectThreads(view, filter);
  const footnoted = footnotes ? await requireMarkdown(view, input.document) : undefined;
  const documents = placed.map(({ document }) => document);
  const path = output === undefined ? undefined : checkOutput(current.workspace, output, documents, footnoted);
  const contents = footnoted
    ? (await import("./footnotes.ts")).toFootnoted(footnoted, placed.map(presentThread))
    : await EXPORTERS[format](placed, view, filter);
  if (path !== undefined) await writeOutput(current.workspace, path, contents, footnoted);
  if (filter.status === undefined) await hintAtClosed(view, filter);
  return { format, contents, threads: placed.length };
}

async function requireMarkdown(view: View, name: string | undefined): Promise<DocumentText> {
  const text = name === undefined ? undefined : (await view.document(resolveDocument(view, name)))?.text;
  if (text?.isMarkdown) return text;
  throw invalidInput("--footnotes needs one Markdown document", "Name it: margin export docs/guide.md --footnotes");
}

function keepsAll({ status, allBranches: _, ...conditions }: Filter): boolean {
  return status === "all" && !Object.entries(conditions).some(([name, value]) => name in FILTER_FIELDS && value);
}

/** Someone who exports to move to another tool should know that closed threads are missing. */
async function hintAtClosed(view: View, filter: Filter): Promise<void> {
  const among = (await view.threads()).filter(({ status }) => status !== "open");
  const { length } = await selectThreads(view, { ...filter, status: "all" }, { among });
  if (length > 0)
    view.workspace.warn({ level: "hint", message: `Closed threads left out: ${length}. --status all includes them.` });
}

import { basename, dirname, extname, join, resolve } from "node:path";
import { FILTER_FIELDS, type Filter, selectThreads } from "../../core/query/filter.ts";
import type { View } from "../../core/read/view.ts";
import { presentThread } from "../../core/results/present.ts";
import type { PlacedThread } from "../../core/tracking/placing.ts";
import { invalidInput } from "../../model/errors.ts";
import { toSafeJson } from "../../model/json.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { pathWithin, realPathIfPresent, replaceFile, statIfPresent } from "../../store/files.ts";
import { isOwnPath } from "../../store/log-paths.ts";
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
  // What is meant to come back whole must not leave the other branches of the side layout behind.
  if (format === "w3c" && input.ref === undefined) filter.allBranches ??= true;
  const placed = await selectThreads(view, filter);
  const path = output === undefined ? undefined : checkOutput(current, output, placed);
  const contents = footnotes
    ? await (await import("./footnotes.ts")).toFootnoted(view, input.document, placed.map(presentThread))
    : await EXPORTERS[format](placed, view, filter);
  if (path !== undefined) replaceFile(path, contents);
  if (filter.status === undefined) await hintAtClosed(view, filter);
  return { format, contents, threads: placed.length };
}

function keepsAll({ status, allBranches: _, ...conditions }: Filter): boolean {
  return status === "all" && !Object.entries(conditions).some(([name, value]) => name in FILTER_FIELDS && value);
}

/** Whoever exports to move elsewhere would otherwise leave them behind unawares. */
async function hintAtClosed(view: View, filter: Filter): Promise<void> {
  const among = (await view.threads()).filter(({ status }) => status !== "open");
  const { length } = await selectThreads(view, { ...filter, status: "all" }, { among });
  if (length > 0)
    view.workspace.warn({ level: "hint", message: `Closed threads left out: ${length}. --status all takes them too.` });
}

/** The absolute path, unless writing there would destroy something. */
function checkOutput({ workspace: { cwd, root } }: View, output: string, placed: readonly PlacedThread[]): string {
  const named = resolve(cwd, output);
  const folder = output.includes("\0") ? undefined : realPathIfPresent(dirname(named));
  if (folder === undefined || !statIfPresent(folder)?.isDirectory())
    throw invalidInput(`cannot write '${output}': its folder does not exist`, "Make the folder first.");
  const path = join(folder, basename(named));
  const inside = pathWithin(root, path);
  const refuse = (reason: string): never => {
    throw invalidInput(`cannot write '${output}': ${reason}`, "Name another file, or leave --output out.");
  };
  if (statIfPresent(path)?.isFile() === false) refuse("it is a folder, a symlink or a device");
  if (inside !== undefined && (!isDocumentPath(inside) || isOwnPath(inside)))
    refuse("that place belongs to git or margin");
  if (placed.some(({ document }) => document === inside)) refuse("it is a document that these threads are on");
  return path;
}

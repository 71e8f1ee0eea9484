import { basename } from "node:path";
import { z } from "zod";
import type { Author } from "../../../model/events.ts";
import { count, flag, has, id, label, linesOf, maybe, text, time } from "../schema.ts";
import type { Importer, Source, SourcePassage } from "../source.ts";

/** Unquoted, `text: true` is a boolean in YAML. */
const words = z.preprocess((value) => (typeof value === "boolean" ? String(value) : value), text);

const comment = z.object({
  id,
  author: label,
  timestamp: time,
  text: words,
  resolved: flag,
  reply_to: maybe(id),
  commit: label,
  type: label,
  severity: label,
  line: maybe(count),
  end_line: maybe(count),
  start_column: maybe(count),
  end_column: maybe(count),
  selected_text: maybe(words),
  anchored_text: maybe(words),
});

const sidecar = z.object({ document: text, comments: z.array(comment) });

export const mrsf: Importer = {
  recognises: (sample) => has(sample, "mrsf_version") || has(sample, "document", "comments"),
  read(input, { sourcePath, files }): Source {
    const { document, comments } = input.check(sidecar);
    // `document` counts from a workspace's root, which need not be the repository's. A sidecar lies beside its document.
    const beside = sourcePath?.replace(/\.review\.(?:ya?ml|json)$/, "") ?? "";
    const isBeside = beside !== sourcePath && basename(beside) === basename(document) && files.includes(beside);
    return {
      comments: comments.map((item) => ({
        // Ids need only be distinct within one sidecar.
        id: `${document}#${item.id}`,
        ancestors: item.reply_to ? [`${document}#${item.reply_to}`] : undefined,
        author: toAuthor(item.author),
        body: item.text,
        createdAt: item.timestamp,
        kind: item.type === "suggestion" ? "suggestion" : undefined,
        tags: [item.type !== "suggestion" && item.type, item.severity && `severity:${item.severity}`].flatMap(
          (tag) => tag || [],
        ),
        status: item.resolved ? "resolved" : "open",
        document,
        guesses: isBeside ? [beside] : undefined,
        passage: toPassage(item),
      })),
    };
  },
};

/** `Name (identifier)`, usually. */
function toAuthor(author = ""): Partial<Author> {
  const open = author.lastIndexOf(" (");
  return open > 0 && author.endsWith(")")
    ? { name: author.slice(0, open), id: author.slice(open + 2, -1) }
    : { name: author };
}

function toPassage(item: z.output<typeof comment>): SourcePassage | undefined {
  const { start_column: start, end_column: end, commit } = item;
  const lines = linesOf(item.line, item.end_line);
  const quotes = [item.selected_text, item.anchored_text].flatMap((exact) =>
    exact ? [{ exact, in: "source" as const, lines }] : [],
  );
  if (!lines && quotes.length === 0) return undefined;
  return {
    quotes,
    successor: item.anchored_text,
    lines,
    columns: start === undefined || end === undefined ? undefined : [start + 1, end + 1],
    commit,
  };
}

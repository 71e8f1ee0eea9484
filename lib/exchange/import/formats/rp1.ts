import { z } from "zod";
import { fenced } from "../../../markdown/escape.ts";
import {
  count,
  firstOf,
  has,
  id,
  label,
  linesOf,
  listOf,
  maybe,
  optionalText,
  text,
  time,
  utf16At,
} from "../schema.ts";
import type { Importer, Source, SourceComment, SourcePassage } from "../source.ts";

const anchor = z.object({
  selectedText: label,
  startOffset: maybe(count),
  contextBefore: optionalText,
  contextAfter: optionalText,
  source: maybe(z.object({ start: count, text })),
  anchorId: label,
  anchorText: label,
  lineNumber: maybe(count),
  lineContent: optionalText,
  diffs: listOf(z.object({ type: text, line: count, before: optionalText, after: optionalText })),
});
type Anchor = z.output<typeof anchor>;

const message = z.object({ id, content: text, author: label, createdAt: time });
const file = z.object({
  annotations: z.array(
    message.extend({
      artifactPath: text,
      anchor: maybe(anchor),
      status: maybe(z.enum(["open", "resolved"])),
      updatedAt: time,
      replies: listOf(message),
    }),
  ),
});

/** Which folder its paths start from is not documented. */
const BASES = ["", ".rp1/", ".rp1/work/", ".rp1/context/"];

export const rp1: Importer = {
  recognises: (sample) =>
    has(sample, "annotations") && ("version" in sample || has(firstOf(sample.annotations), "artifactPath")),
  read: (input): Source => ({
    isOrdered: true,
    comments: input.check(file).annotations.flatMap((item): SourceComment[] => {
      const id = `${item.artifactPath}#${item.id}`;
      return [
        {
          id,
          author: { name: item.author },
          body: [item.content, asDiff(item.anchor)].filter(Boolean).join("\n\n"),
          createdAt: item.createdAt,
          updatedAt: item.updatedAt,
          status: item.status,
          document: item.artifactPath,
          guesses: BASES.map((base) => base + item.artifactPath),
          passage: item.anchor && toPassage(item.id, item.anchor),
        },
        ...item.replies.map((reply) => ({
          id: `${id}/${reply.id}`,
          ancestors: [id],
          author: { name: reply.author },
          body: reply.content,
          createdAt: reply.createdAt,
        })),
      ];
    }),
  }),
};

function toPassage(id: string, anchor: Anchor): SourcePassage {
  const { selectedText, startOffset, source, anchorText, lineContent } = anchor;
  const lines = linesOf(anchor.lineNumber, undefined);
  const change = anchor.diffs.find(({ type, before, after }) => type !== "unchanged" && (after || before));

  return {
    between: [`<!-- rp1:annotation:${id} -->`, `<!-- /rp1:annotation:${id} -->`],
    name: anchor.anchorId,
    lines,
    quotes: [
      {
        exact: selectedText ?? "",
        prefix: anchor.contextBefore,
        suffix: anchor.contextAfter,
        offset: utf16At(startOffset),
      },
      { exact: source?.text ?? "", in: "source", offset: utf16At(source?.start) },
      { exact: anchorText ?? "" },
      { exact: lineContent ?? "", in: "lines", lines },
      { exact: change?.after ?? "", in: "lines", lines: linesOf(change?.line, undefined) },
      { exact: change?.before ?? "", in: "lines" },
    ],
  };
}

/** An edit's anchor holds what the user changed, which is part of what they said. */
function asDiff(anchor: Anchor | undefined): string {
  const lines = (anchor?.diffs ?? [])
    .filter(({ type }) => type !== "unchanged")
    .flatMap(({ before, after }) =>
      [before === undefined ? [] : `-${before}`, after === undefined ? [] : `+${after}`].flat(),
    );
  return lines.length > 0 ? fenced(lines.join("\n"), "diff") : "";
}

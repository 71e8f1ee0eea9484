import { z } from "zod";
import { derivedId } from "../../common/foreign-ids.ts";
import { count, firstOf, has, id, label, listOf, maybe, optionalText, text, time, utf16At } from "../schema.ts";
import type { Importer, Source, SourceComment } from "../source.ts";

const store = z.object({
  targetFile: text,
  threads: z.array(
    z.object({
      id,
      status: maybe(z.enum(["open", "resolved", "orphaned"])),
      createdBy: label,
      createdAt: time,
      resolvedAt: time,
      tags: listOf(text),
      priority: maybe(id),
      comments: listOf(z.object({ id, author: label, body: text, createdAt: time, editedAt: time })),
      anchor: z.object({
        quote: text,
        prefix: optionalText,
        suffix: optionalText,
        startHint: maybe(count),
        currentStart: maybe(count),
      }),
    }),
  ),
});

const contextExport = z.array(z.object({ text, thread: z.array(z.object({ author: label, comment: text })) }));

export const mdComments: Importer = {
  recognises: (sample) => has(sample, "targetFile", "threads") || has(firstOf(sample), "text", "thread"),
  read: (input): Source => ({
    isOrdered: true,
    comments: Array.isArray(input.value) ? fromExport(input.check(contextExport)) : fromStore(input.check(store)),
  }),
};

function fromStore({ targetFile, threads }: z.output<typeof store>): SourceComment[] {
  return threads.flatMap(({ anchor, comments: [first, ...replies], ...thread }): SourceComment[] => {
    const id = `${targetFile}#${thread.id}`;
    const { quote: exact, prefix, suffix } = anchor;
    return [
      {
        id,
        author: { name: first?.author ?? thread.createdBy },
        body: first?.body ?? "",
        createdAt: first?.createdAt ?? thread.createdAt,
        tags: thread.priority ? [...thread.tags, `priority:${thread.priority}`] : thread.tags,
        status: thread.status === "resolved" ? "resolved" : "open",
        closedAt: thread.resolvedAt,
        document: targetFile,
        passage: {
          quotes: [{ exact, prefix, suffix, in: "source", offset: utf16At(anchor.currentStart ?? anchor.startHint) }],
        },
      },
      ...replies.map((reply) => ({
        id: `${id}/${reply.id}`,
        ancestors: [id],
        author: { name: reply.author },
        body: reply.body,
        createdAt: reply.createdAt,
        updatedAt: reply.editedAt,
      })),
    ];
  });
}

/** The export has no ids, and its order shifts as threads come and go, so a comment is known by its words. */
function fromExport(threads: z.output<typeof contextExport>): SourceComment[] {
  const repeats = new Map<string, number>();
  const idFor = (...words: string[]): string => {
    const key = derivedId(...words);
    repeats.set(key, (repeats.get(key) ?? 0) + 1);
    return `${key}-${repeats.get(key)}`;
  };
  return threads.flatMap(({ text: exact, thread }) => {
    let root: string | undefined;
    return thread.map(({ author, comment }): SourceComment => {
      const id = idFor(root ?? exact, author ?? "", comment);
      const ancestors = root ? [root] : undefined;
      root ??= id;
      return { id, ancestors, author: { name: author }, body: comment, passage: { quotes: [{ exact, in: "source" }] } };
    });
  });
}

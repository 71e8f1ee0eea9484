import { z } from "zod";
import { count, firstOf, flag, has, id, label, linesOf, listOf, maybe, text, time } from "../schema.ts";
import type { Importer, Source, SourceComment, SourceMemory, SourceRecord } from "../source.ts";

/** An annotation, or without `file_path` a memory. */
const row = z.object({
  id,
  repo_root: label,
  worktree_path: label,
  branch: label,
  author: label,
  summary: text,
  created_at: time,
  updated_at: time,
  file_path: label,
  side: maybe(z.enum(["new", "old"])),
  line_start: maybe(count),
  line_end: maybe(count),
  rationale: label,
  head_sha: label,
  resolved: flag,
  key: label,
  details: label,
});
type Row = z.output<typeof row>;

const TABLES = ["review_annotations", "review_memories"];

export const reviewAnnotations: Importer = {
  recognises: (sample) => has(firstOf(sample), "id", "summary") || TABLES.some((table) => has(sample, table)),
  read(input, { isHere, sourcePath }): Source {
    const isDatabase = input.syntax === "database";
    const rows = isDatabase ? TABLES.flatMap((table) => input.check(listOf(row), [table])) : input.check(z.array(row));
    // One database may serve every repository of a machine. One repository's own rows may come from any clone of it.
    const isShared =
      new Set(rows.map(({ repo_root }) => repo_root)).size > 1 ||
      (isDatabase && !sourcePath?.startsWith(".constellagent/"));
    const isOurs = ({ repo_root, worktree_path }: Row): boolean =>
      !isShared || !repo_root || isHere(repo_root) || (worktree_path !== undefined && isHere(worktree_path));
    const ours = rows.filter(isOurs);
    return {
      comments: ours.filter(({ file_path }) => file_path !== undefined).map(toComment),
      memories: ours.filter(({ file_path }) => file_path === undefined).map(toMemory),
      skipped: rows
        .filter((one) => !isOurs(one))
        .map(({ id, repo_root }) => ({
          id,
          reason: `it belongs to the repository at ${repo_root}`,
          hint: `If that is this one, add --map '${repo_root}=.'`,
        })),
    };
  },
};

function toRecord({ id, author, summary, created_at, branch }: Row): SourceRecord {
  return { id, author: { name: author }, body: summary, createdAt: created_at, branch };
}

function toComment(item: Row): SourceComment {
  const lines = linesOf(item.line_start, item.line_end);
  const side = item.side === "old" ? item.side : undefined;
  return {
    ...toRecord(item),
    body: item.rationale ? `${item.summary}\n\n${item.rationale}` : item.summary,
    updatedAt: item.updated_at,
    status: item.resolved ? "resolved" : "open",
    document: item.file_path,
    passage: lines && { lines, side, commit: item.head_sha, mayBeUncommitted: !side },
  };
}

function toMemory(item: Row): SourceMemory {
  return { ...toRecord(item), key: item.key, details: item.details };
}

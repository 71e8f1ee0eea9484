import { z } from "zod";
import { addTo } from "../../../model/collections.ts";
import { KINDS, LINK_TYPES } from "../../../model/events.ts";
import { count, flag, has, id, label, linesOf, listOf, maybe, optionalText, text, time } from "../schema.ts";
import type { Importer, Source, SourceComment, SourceLink, SourcePassage } from "../source.ts";

/** A node, or with `from_id` an edge. */
const entry = z.object({
  id,
  type: text,
  title: optionalText,
  content: label,
  created_at: time,
  updated_at: time,
  deleted_at: label,
  archived: flag,
  tags: listOf(text),
  metadata: maybe(
    z.object({
      context_file_path: label,
      context_file_commit: label,
      _context: maybe(z.object({ agentId: label, agentName: label })),
    }),
  ),
  target_id: label,
  feedback_type: label,
  resolved: flag,
  dismissed: flag,
  reply_to_id: label,
  thread_id: label,
  target_anchor: maybe(
    z.object({
      line: maybe(count),
      text: label,
      section: label,
      context_before: optionalText,
      context_after: optionalText,
    }),
  ),
  from_id: label,
  to_id: label,
});
type Entry = z.output<typeof entry>;
type Graph = ReadonlyMap<string, Entry>;

export const opentasks: Importer = {
  recognises: (sample) => has(sample, "id", "type") && ["title", "from_id", "target_id"].some((key) => key in sample),
  read(input): Source {
    const graph = new Map<string, Entry>();
    for (const line of input.lines()) {
      const next = input.checkLine(line, entry);
      if ((next.updated_at ?? "") >= (graph.get(next.id)?.updated_at ?? "")) graph.set(next.id, next);
    }
    const links = linksOf(graph);
    const feedback = [...graph.values()].filter(isFeedback);
    return { comments: feedback.map((node) => ({ ...toComment(node, graph), links: links.get(node.id) })) };
  },
};

function isFeedback(node: Entry | undefined): boolean {
  return node?.type === "feedback" && node.from_id === undefined;
}

function toComment(node: Entry, graph: Graph): SourceComment {
  const target = graph.get(node.target_id ?? "");
  const parent = node.reply_to_id ?? (isFeedback(target) ? target?.id : undefined);
  // `thread_id` may be any label; it helps only where it names a comment.
  const thread = node.thread_id !== node.id && isFeedback(graph.get(node.thread_id ?? "")) ? node.thread_id : undefined;
  return {
    id: node.id,
    ancestors: [thread ?? [], parent ?? []].flat(),
    author: { id: node.metadata?._context?.agentId, name: node.metadata?._context?.agentName },
    body: node.content ?? node.title ?? "",
    createdAt: node.created_at,
    updatedAt: node.updated_at,
    isDeleted: node.deleted_at !== undefined || node.archived,
    tags: node.tags,
    kind: KINDS.find((kind) => kind === node.feedback_type),
    status: node.dismissed ? "dismissed" : node.resolved ? "resolved" : "open",
    document: target?.metadata?.context_file_path ?? node.target_id,
    guesses: target?.metadata?.context_file_path ? undefined : [],
    passage: toPassage(node, target?.metadata?.context_file_commit),
  };
}

function toPassage({ target_anchor: anchor }: Entry, commit: string | undefined): SourcePassage | undefined {
  if (!anchor?.text && !anchor?.line && !anchor?.section) return undefined;
  const lines = linesOf(anchor.line, undefined);
  const quote = { exact: anchor.text ?? "", prefix: anchor.context_before, suffix: anchor.context_after, lines };
  // A section only says what the text or the line stood under.
  const name = anchor.text || lines ? undefined : anchor.section?.replace(/^#+\s*/, "");
  return { quotes: [{ ...quote, in: "source" }], name, lines, commit, mayBeUncommitted: true };
}

/** By the feedback that each belongs to. An edge that points at feedback from elsewhere only says "related". */
function linksOf(graph: Graph): Map<string, SourceLink[]> {
  const links = new Map<string, SourceLink[]>();
  for (const { type, from_id: from, to_id: to } of graph.values()) {
    if (!from || !to) continue;
    const isOutgoing = isFeedback(graph.get(from));
    const relation = LINK_TYPES.find((known) => isOutgoing && known === type) ?? "related";
    const [own, other] = isOutgoing ? [from, to] : [to, from];
    const uri = /^[a-z][a-z\d+.-]*:/i.test(other)
      ? other
      : `opentasks:${encodeURIComponent(other.replace(/\p{Surrogate}/gu, ""))}`;
    addTo(links, own, isFeedback(graph.get(other)) ? { relation, comment: other } : { relation, uri });
  }
  return links;
}

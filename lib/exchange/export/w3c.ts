import type { Comment } from "../../core/results/comment.ts";
import { presentThread } from "../../core/results/present.ts";
import type { PlacedThread } from "../../core/tracking/placing.ts";
import type { Author, Kind, MemoryEvent } from "../../model/events.ts";
import { encodePath } from "../../text/decode.ts";
import { derivedId, EXTENSION_KEY, iriOf, iriOfDocument } from "../common/foreign-ids.ts";
import { historyOf } from "./history.ts";

const CONTEXT = "http://www.w3.org/ns/anno.jsonld";
const MOTIVATIONS: Record<Kind, string> = { comment: "commenting", suggestion: "editing", request: "questioning" };

/** Web Annotation JSON-LD: a collection whose one page holds each first comment, followed by its replies. */
export function toCollection(
  threads: readonly PlacedThread[],
  memories: readonly MemoryEvent[],
  baseUrl: string | undefined,
): object {
  const items = threads.flatMap((placed) => {
    const { comment, replies } = presentThread(placed);
    const { documentId, selectors, kind, status } = comment;
    // An import that knew only line numbers has left an empty quote.
    const selector = selectors.filter((one) => !("exact" in one) || one.exact !== "");
    const path = encodePath(documentId);
    const source = baseUrl === undefined ? iriOfDocument(path) : new URL(path, baseUrl.replace(/\/?$/, "/")).href;
    const target = { type: "SpecificResource", source, selector: selector.length > 0 ? selector : undefined };
    return [
      {
        ...toAnnotation(comment, MOTIVATIONS[kind], target),
        [EXTENSION_KEY]: { document: path, status, events: historyOf(placed.thread) },
      },
      ...replies.map((reply) => {
        const parent = replies.find(({ id }) => id === reply.inReplyTo) ?? comment;
        return toAnnotation(reply, "replying", iriOf(parent.id));
      }),
    ];
  });
  const id = iriOf(`collection:${derivedId(threads.map(({ thread }) => thread.id).join())}`);
  const first = items.length > 0 ? { id: `${id}:page`, type: "AnnotationPage", startIndex: 0, items } : undefined;
  // A memory has no target, so it is no annotation.
  const extension = memories.length > 0 ? { [EXTENSION_KEY]: { memories } } : {};
  return { "@context": CONTEXT, id, type: "AnnotationCollection", total: items.length, first, ...extension };
}

function toAnnotation(comment: Comment, motivation: string, target: unknown): object {
  const { id, author, body, suggestion, tags, createdAt, editedAt, placeholder } = comment;
  const purpose = motivation === "replying" ? motivation : "commenting";
  const bodies = [
    ...(body === "" ? [] : [{ type: "TextualBody", purpose, format: "text/markdown", value: body }]),
    ...(suggestion === undefined ? [] : [{ type: "TextualBody", purpose: "editing", value: suggestion }]),
    ...tags.map((value) => ({ type: "TextualBody", purpose: "tagging", value })),
  ];
  return {
    "@context": CONTEXT,
    id: iriOf(id),
    type: "Annotation",
    motivation,
    creator: placeholder === "absent" ? undefined : toAgent(author),
    created: new Date(createdAt).toISOString(),
    modified: editedAt && new Date(editedAt).toISOString(),
    body: bodies.length > 0 ? bodies : undefined,
    target,
  };
}

function toAgent({ id, name }: Author): object {
  return /^[^\s@:]+@[^\s@]+$/.test(id) ? { type: "Person", name, email: `mailto:${id}` } : { name, nickname: id };
}

import type { Change } from "../../core/write/draft.ts";
import { linkFields } from "../../model/events/link.ts";
import {
  type Author,
  type CommentEvent,
  type EventBase,
  FORMAT_VERSION,
  type MemoryEvent,
  type ThreadEvent,
  targetOf,
} from "../../model/events.ts";
import { MAX_LABEL_LENGTH, MAX_TAG_LENGTH } from "../../model/rules.ts";
import type { Link, Message, Placement, Thread } from "../../model/thread.ts";
import { derivedId, idInIri, NO_TIME } from "../common/foreign-ids.ts";
import type { SourceComment, SourceMemory, SourceRecord } from "./source.ts";

// Nothing here depends on the clock or on who imports, so two branches make the same events of the same source.

const NO_AUTHOR: Author = { id: "unknown", name: "Unknown" };

export function eventIdOf(system: string, sourceId: string): string {
  return idInIri(sourceId) ?? derivedId(system, sourceId);
}

export function toMemoryEvent(system: string, memory: SourceMemory): MemoryEvent {
  const { body, details, key, branch } = memory;
  return { ...sign(system, memory), type: "memory", body, details, key: toLabel(key), branch: toLabel(branch) };
}

export function toCommentEvent(system: string, comment: SourceComment, placement: Placement): CommentEvent {
  const { body, kind, suggestion, branch } = comment;
  return {
    ...sign(system, comment),
    type: "comment",
    body,
    document: placement.document,
    anchor: placement.anchor,
    kind: kind === "comment" ? undefined : kind,
    tags: toTags(comment.tags),
    suggestion,
    branch: toLabel(branch),
  };
}

/**
 * Makes the events that continue a thread as its source has it. Each sees the source's earlier events and none that were
 * made here: the source is a writer that has not seen ours, and the usual rules for two writers decide.
 */
export class Continuation {
  readonly #system: string;
  readonly #threadId: string;
  #seen: string[];
  #time: string;

  /** `history` is that of margin's own export, all of which the source has seen. */
  constructor(system: string, threadId: string, thread: Thread | undefined, history: readonly ThreadEvent[] = []) {
    const exported = new Set(history.map(({ id }) => id));
    const known = (thread?.events ?? []).filter(
      (event) => exported.has(event.id) || ("origin" in event && event.origin?.system === system),
    );
    const seen = new Set(known.flatMap((event) => ("seen" in event ? event.seen : [])));
    this.#system = system;
    this.#threadId = threadId;
    this.#seen = known.map(({ id }) => id).filter((id) => !seen.has(id));
    this.#time = known.at(-1)?.at ?? NO_TIME;
  }

  reply(reply: SourceComment): ThreadEvent {
    const parent = eventIdOf(this.#system, reply.ancestors?.at(-1) ?? "");
    const inReplyTo = parent === this.#threadId ? undefined : parent;
    const signature = sign(this.#system, { ...reply, createdAt: reply.createdAt ?? this.#time });
    const { body, tags, branch } = reply;
    return this.#next(signature, { type: "reply", body, inReplyTo, tags: toTags(tags), branch: toLabel(branch) });
  }

  /** Words and tags that are new to the message. Undefined if there are none; a conflict if it was edited here too. */
  edit(comment: SourceComment, message: Message, past: Thread["events"]): ThreadEvent | "conflict" | undefined {
    const target = message.event.id;
    const edits = past.filter((event) => event.type === "edit").filter((edit) => targetOf(edit) === target);
    const isStale = comment.updatedAt !== undefined && Date.parse(comment.updatedAt) < Date.parse(message.updatedAt);
    const isNewBody = comment.body !== "" && ![message.event, ...edits].some(({ body }) => body === comment.body);
    const everTagged = [message.event.tags, ...edits.map((edit) => edit.tag)].flat();
    const tag = toTags(toTags(comment.tags)?.filter((name) => !everTagged.includes(name)));
    if (isNewBody && message.edit && message.edit.origin?.system !== this.#system) return "conflict";
    if (isStale || (!isNewBody && !tag)) return undefined;
    const body = isNewBody ? comment.body : undefined;
    const signature = this.#signChange(
      comment,
      ["edit", body ?? "", ...(tag ?? [])],
      comment.updatedAt,
      comment.author,
    );
    return this.#next(signature, { type: "edit", target, body, tag });
  }

  /** Only a change in the source since the last import counts, so what was decided here stands. */
  status(root: SourceComment, thread: Thread): ThreadEvent | undefined {
    const { status } = root;
    const last = thread.events.findLast((event) => event.type === "status" && event.origin?.system === this.#system);
    if (!status || status === (last?.type === "status" ? last.status : "open")) return undefined;
    const changedAt = root.closedAt ?? root.updatedAt;
    if (last && changedAt !== undefined && Date.parse(changedAt) < Date.parse(last.at)) return undefined;
    if (status !== "open" && thread.closedBy && thread.closedBy !== last) return undefined;
    // Few sources say who closed a thread, and it need not be its author.
    const by = root.closedBy ?? { id: `import:${this.#system}`, name: this.#system };
    const at = changedAt !== undefined && changedAt > this.#time ? changedAt : this.#time;
    return this.#next(this.#signChange(root, ["status", status, ...this.#seen.toSorted()], at, by), {
      type: "status",
      status,
    });
  }

  /** Undefined if it was ever made, so that an unlinking here stands. */
  link(root: SourceComment, { type: relation, target }: Link, thread: Thread): ThreadEvent | undefined {
    const signature = this.#signChange(root, ["link", relation, target], undefined, root.author);
    if (target === thread.id || thread.events.some(({ id }) => id === signature.id)) return undefined;
    return this.#next(signature, { type: "link", ...linkFields({ type: relation, target }) });
  }

  /** Takes a thread to where `--map` or the export says that its document is. */
  move(root: SourceComment, { document, anchor }: Placement): ThreadEvent {
    const signature = this.#signChange(root, ["reanchor", document], undefined, root.author);
    return this.#next(signature, { type: "reanchor", document, anchor, auto: true });
  }

  #signChange(
    { id }: SourceComment,
    what: string[],
    at: string | undefined,
    author: SourceRecord["author"],
  ): EventBase {
    const signature = sign(this.#system, { id, author, createdAt: at ?? this.#time });
    return { ...signature, id: derivedId(this.#system, id, ...what) };
  }

  #next(signature: EventBase, change: Change): ThreadEvent {
    const event = {
      ...signature,
      ...change,
      thread: this.#threadId,
      seen: this.#seen.length > 0 ? this.#seen : [this.#threadId],
    };
    this.#seen = [event.id];
    this.#time = event.at;
    return event;
  }
}

function sign(system: string, { id, author, createdAt }: Omit<SourceRecord, "body">): EventBase {
  const [authorId, name] = [toLabel(author?.id), toLabel(author?.name)];
  return {
    v: FORMAT_VERSION,
    id: eventIdOf(system, id),
    by: { id: authorId ?? name ?? NO_AUTHOR.id, name: name ?? authorId ?? NO_AUTHOR.name },
    at: createdAt ?? NO_TIME,
    origin: { system, id },
  };
}

function toLabel(text: string | undefined): string | undefined {
  return (
    text
      ?.replace(/\p{Cc}+/gu, " ")
      .trim()
      .slice(0, MAX_LABEL_LENGTH) || undefined
  );
}

/** Other tools allow what margin's tags do not: "needs work" becomes "needs-work". */
function toTags(tags: readonly string[] = []): string[] | undefined {
  const valid = tags.map((tag) =>
    tag
      .normalize("NFC")
      .trim()
      .replace(/[\s,\p{Cc}]+/gu, "-")
      .slice(0, MAX_TAG_LENGTH),
  );
  const distinct = [...new Set(valid)].filter((tag) => tag !== "");
  return distinct.length > 0 ? distinct : undefined;
}

import { groupBy } from "../../model/collections.ts";
import { type Author, targetOf } from "../../model/events.ts";
import type { Thread } from "../../model/thread.ts";
import { derivedId } from "../common/foreign-ids.ts";
import { markedIds, type Posted, readPosted } from "./marker.ts";
import { digest, readNoteText, tidy } from "./note-text.ts";
import type { Note } from "./replies.ts";

export const SYSTEM = "github";

const FRAGMENTS = { review: "discussion_r", general: "issuecomment-", summary: "pullrequestreview-" };

/** A comment on GitHub, and the message that it is here. The marker is present only if it is believed. */
export interface Pair extends Posted {
  note: Note;
  /** The comment's `origin.id`. */
  key: string;
  id: string;
  threadId: string;
  /** Whether its poster may speak for others. */
  isTrusted: boolean;
  /** Later copies, from pushes that ran at the same moment. */
  reposts: Note[];
}

/** What GitHub has of one thread, in order. */
export interface Discussion {
  threadId: string;
  first: Pair;
  pairs: Pair[];
}

export function authorOf(user: { login: string } | null | undefined): Author {
  const name = user?.login ?? "ghost";
  return { id: `${SYSTEM}:${name}`, name };
}

/** The number, and the fragment of the comment's address. The repository is left out, as it may be renamed. */
export function keyOf(number: number, { kind, id }: Pick<Note, "kind" | "id">): string {
  return `${number}#${FRAGMENTS[kind]}${id}`;
}

/** The id of the comment that GitHub groups a review comment under. */
export function rootOf(note: Note): string {
  return (note.kind === "review" && note.in_reply_to_id) || note.id;
}

/** A comment is known by what the logs record of it, else by its marker, else by GitHub's id. */
export async function pairUp(
  number: number,
  notes: readonly Note[],
  threads: readonly Thread[],
  isTrusted: (note: Note) => Promise<boolean>,
): Promise<Discussion[]> {
  const pairing = new Pairing(number, notes, threads);
  // One review thread after another, so that the first copy of a thread also holds the first copy of each reply.
  for (const note of [...groupBy(notes, (note) => note.kind + rootOf(note)).values()].flat()) {
    const posted = readPosted(note.body);
    pairing.add(note, posted, posted.marker !== undefined && (await isTrusted(note)));
  }
  return Array.from(groupBy(pairing.pairs.values(), ({ threadId }) => threadId)).flatMap(([threadId, pairs]) => {
    const first = pairs.find(({ id }) => id === threadId) ?? pairs[0];
    const later = pairs.filter((pair) => pair !== first);
    later.sort((a, b) => Date.parse(a.note.created_at) - Date.parse(b.note.created_at));
    return first ? [{ threadId, first, pairs: [first, ...later] }] : [];
  });
}

type Identity = Pick<Pair, "id" | "threadId">;

class Pairing {
  /** By message id. */
  readonly pairs = new Map<string, Pair>();
  readonly #number: number;
  readonly #recorded = new Map<string, Identity>();
  readonly #threadOfEvent = new Map<string, Thread>();
  /** By key: of the comment itself, and of the comment that it is grouped under. */
  readonly #threadIds = new Map<string, string>();
  readonly #derivedIds: Set<string>;

  constructor(number: number, notes: readonly Note[], threads: readonly Thread[]) {
    this.#number = number;
    this.#derivedIds = new Set(notes.map((note) => derivedId(SYSTEM, keyOf(number, note))));
    for (const thread of threads) {
      for (const event of thread.events) {
        this.#threadOfEvent.set(event.id, thread);
        if (event.type === "opaque" || event.origin?.system !== SYSTEM) continue;
        const isMessage = event.type === "comment" || event.type === "reply";
        const id = isMessage ? event.id : event.type === "receipt" && event.target;
        if (id) this.#recorded.set(event.origin.id, { id, threadId: thread.id });
      }
    }
  }

  add(note: Note, posted: Posted, isTrusted: boolean): void {
    const key = keyOf(this.#number, note);
    const rootKey = keyOf(this.#number, { kind: note.kind, id: rootOf(note) });
    const groupId = this.#threadIds.get(rootKey);
    const identity =
      this.#recorded.get(key) ?? this.#claimed(posted, isTrusted, groupId) ?? this.#derived(note, key, groupId);
    this.#threadIds.set(key, identity.threadId).set(rootKey, groupId ?? identity.threadId);
    const earlier = this.pairs.get(identity.id);
    if (earlier) return void earlier.reposts.push(note);
    const isBelieved = !posted.marker || posted.marker.id === identity.id;
    const { marker: whole, heading, text } = isBelieved ? posted : disbelieved(posted);
    // An outsider's marker may name the comment itself, and no other event.
    const marker = whole && !isTrusted ? { ...whole, edit: undefined, status: undefined } : whole;
    this.pairs.set(identity.id, { ...identity, note, key, marker, heading, text, isTrusted, reposts: [] });
  }

  /** What a marker says, unless that would put other words in the place of a message. */
  #claimed({ marker, text }: Posted, isTrusted: boolean, groupId: string | undefined): Identity | undefined {
    if (!marker || this.#derivedIds.has(marker.id)) return undefined;
    const { id, thread: threadId = id } = marker;
    const isMisplaced = groupId !== undefined && groupId !== threadId;
    if (isMisplaced || (id === threadId && !(marker.document && marker.anchor))) return undefined;

    const earlier = this.pairs.get(id);
    if (earlier) {
      const isRepost = text === earlier.text || (isTrusted && marker.digest === digest(text));
      return isRepost ? { id, threadId: earlier.threadId } : undefined;
    }
    const thread = this.#threadOfEvent.get(id);
    if (!thread) return { id, threadId };
    const message = thread.events.find((event) => event.id === id);
    if (thread.id !== threadId || (message?.type !== "comment" && message?.type !== "reply")) return undefined;
    const hasSaidSo = thread.events.some((event) => {
      const isVersion = event === message || (event.type === "edit" && targetOf(event) === id);
      return isVersion && "body" in event && tidy(event.body ?? "") === readNoteText(text, marker.block).body;
    });
    return isTrusted || hasSaidSo ? { id, threadId } : undefined;
  }

  #derived(note: Note, key: string, groupId: string | undefined): Identity {
    const id = derivedId(SYSTEM, key);
    if (note.kind === "review") return { id, threadId: groupId ?? id };
    // The conversation has no threads. A comment answers one by quoting it or linking to it.
    const quoted = markedIds(note.body).map((id) => this.pairs.get(id)?.threadId);
    const linked = Array.from(note.body.matchAll(/#(?:issuecomment|pullrequestreview)-\d+/g), ([fragment]) =>
      this.#threadIds.get(`${this.#number}${fragment}`),
    );
    return { id, threadId: [...quoted, ...linked].find(Boolean) ?? id };
  }
}

function disbelieved({ heading, text }: Posted): Posted {
  return { marker: undefined, heading: "", text: tidy(`${heading}\n\n${text}`) };
}

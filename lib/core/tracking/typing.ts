import type { DocumentText } from "../../anchor/document/document-text.ts";
import { locate } from "../../anchor/find/locate.ts";
import { type Anchor, type Location, ORPHANED, quoteOf } from "../../model/anchor.ts";
import type { Placement } from "../../model/thread.ts";
import type { Span } from "../../text/offsets.ts";
import type { Workspace } from "../workspace.ts";
import { readOldVersions } from "./old-versions.ts";
import type { PlacedThread } from "./placing.ts";

/** One text of a document, and where threads are in it. */
interface Version {
  text: DocumentText;
  threads: readonly PlacedThread[];
}

/**
 * Keeps a document's threads placed in an editor's text while that is typed. A passage that an edit did not touch only
 * moves with it, and the others are searched for as in a saved file. Nothing of the text goes to disk.
 */
export class TypedDocument {
  readonly #workspace: Workspace;
  /** By blob id. Without this, every keystroke would start git. */
  readonly #oldVersions = new Map<string | undefined, DocumentText>();
  #last: Version | undefined;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** `threads` are the document's, as placed in the saved file, whose text is `saved` if that is known. */
  async place(
    text: DocumentText,
    threads: readonly PlacedThread[],
    saved: DocumentText | undefined,
  ): Promise<PlacedThread[]> {
    const earlier = saved && (saved.blob === text.blob || !this.#last) ? { text: saved, threads } : this.#last;
    const follow = earlier && follower(earlier, text);
    const placed = threads.map((one) => ({ ...one, location: follow?.(one) ?? null }));
    const lost = placed.flatMap((one) => {
      const { placement } = one.thread;
      if (placement && quoteOf(placement.anchor)) return one.location ? [] : [{ one, placement }];
      if (!placement) one.location = ORPHANED;
      return [];
    });
    const byAnchor = new Map(lost.map(({ placement }) => [placement.anchor, placement]));
    const locations = await locate(
      text,
      lost.map(({ placement }) => placement.anchor),
      (anchors) => this.#history(anchors, byAnchor),
    );
    for (const [index, { one }] of lost.entries()) one.location = locations[index] ?? ORPHANED;
    this.#last = { text, threads: placed };
    return placed;
  }

  async #history(
    anchors: readonly Anchor[],
    byAnchor: ReadonlyMap<Anchor, Placement>,
  ): Promise<(DocumentText | undefined)[]> {
    const unread = anchors.flatMap((anchor) =>
      this.#oldVersions.has(anchor.blob) ? [] : (byAnchor.get(anchor) ?? []),
    );
    if (unread.length > 0) {
      for (const text of (await readOldVersions(this.#workspace, unread)).values())
        if (text) this.#oldVersions.set(text.blob, text);
    }
    return anchors.map(({ blob }) => this.#oldVersions.get(blob));
  }
}

/** Gives a thread's location in `now`, if it follows from its location in the earlier version. */
function follower({ text: old, threads }: Version, now: DocumentText): (placed: PlacedThread) => Location | undefined {
  const earlier = new Map(threads.map((placed) => [placed.thread.id, placed]));
  const edit = editedSpan(old.source, now.source);
  return ({ thread }) => {
    const { thread: known, location } = earlier.get(thread.id) ?? {};
    if (!location?.start || !isSamePassage(known?.placement, thread.placement)) return undefined;
    if (!edit) return location;
    const span = old.spanOf(location);
    // Typing at either end of a passage can change its first or last word.
    if (!span || (span.start <= edit.end && span.end >= edit.start)) return undefined;
    const shift = span.start > edit.end ? now.source.length - old.source.length : 0;
    return { ...location, start: now.positionAt(span.start + shift), end: now.positionAt(span.end + shift) };
  };
}

function isSamePassage(a: Placement | undefined, b: Placement | undefined): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

/**
 * The part of `old` that may have been replaced; undefined if the texts are equal. Where one of two equal lines was
 * removed there is no telling which, and then the span covers both.
 */
function editedSpan(old: string, now: string): Span | undefined {
  if (old === now) return undefined;
  const shorter = Math.min(old.length, now.length);
  let [prefix, suffix] = [0, 0];
  while (prefix < shorter && old.charCodeAt(prefix) === now.charCodeAt(prefix)) prefix++;
  while (suffix < shorter && old.charCodeAt(old.length - 1 - suffix) === now.charCodeAt(now.length - 1 - suffix))
    suffix++;
  const overlap = Math.max(0, prefix + suffix - shorter);
  return { start: prefix - overlap, end: old.length - suffix + overlap };
}

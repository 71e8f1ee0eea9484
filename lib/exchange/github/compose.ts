import { otherEditor } from "../../core/results/present.ts";
import { copyAuthor, type EditEvent, type StatusEvent, targetOf, type VerdictEvent } from "../../model/events.ts";
import type { Message, Thread } from "../../model/thread.ts";
import { blockOf } from "./agreement.ts";
import { headingFor, withEditor, withStatus } from "./heading.ts";
import { type Marker, type Stamp, writePosted } from "./marker.ts";
import { digest, writeNoteText } from "./note-text.ts";
import type { Pair } from "./pairing.ts";
import type { Opening } from "./place-thread.ts";

/** Keeps a marker small. An id that is left out can only make an old event look concurrent. */
const MAX_SEEN = 200;

export function newBody(thread: Thread, message: Message, opening: Partial<Opening>): string {
  const { subject, block, anchor = thread.placement?.anchor } = opening;
  const { event, tags, suggestion } = message;
  const text = writeNoteText(message, block);
  const document = thread.placement?.document;
  const marker: Marker = {
    ...signatureOf(event),
    digest: digest(text),
    ...(event.type === "comment" ? { document, anchor, kind: event.kind } : { thread: thread.id }),
    tags: tags.length > 0 ? [...tags] : undefined,
    block: suggestion === undefined ? undefined : block,
    edit: editStamp(thread, message),
  };
  return writePosted({ marker, heading: withEditor(headingFor(event, subject ?? {}), otherEditor(message)), text });
}

export function verdictBody(event: VerdictEvent): string {
  const text = event.body ?? "";
  return writePosted({ marker: { ...signatureOf(event), digest: digest(text) }, heading: "", text });
}

export function editedBody(thread: Thread, pair: Pair, message: Message): string {
  const text = writeNoteText(message, blockOf(pair, message.event));
  const marker = pair.marker && { ...pair.marker, digest: digest(text), edit: editStamp(thread, message) };
  // A comment that was written on GitHub has no heading, and GitHub names its editor.
  const heading = marker ? withEditor(pair.heading, otherEditor(message)) : pair.heading;
  return writePosted({ marker, heading, text });
}

/** The marker stays, so that a clone which has not heard of the deletion does not post the comment again. */
export function deletedBody({ heading }: Pair, marker: Marker): string {
  const text = "_Deleted._";
  return writePosted({ marker: { ...marker, digest: digest(text), deleted: true }, heading, text });
}

export function bodyWithStatus(
  thread: Thread,
  { marker, heading, text }: Pair,
  event: StatusEvent | undefined,
): string {
  const earlier = thread.events.slice(0, event ? thread.events.indexOf(event) : 0);
  const seen = earlier.filter(({ type }) => type === "reply" || type === "status");
  const status = event && { ...stampOf(event, seen), status: event.status };
  return writePosted({ marker: marker && { ...marker, status }, heading: withStatus(heading, event), text });
}

function editStamp(thread: Thread, message: Message): Stamp | undefined {
  const edits = thread.events.filter(
    (event): event is EditEvent =>
      event.type === "edit" && targetOf(event) === message.event.id && (event.body ?? event.suggestion) !== undefined,
  );
  const last = edits.pop();
  return last && stampOf(last, edits);
}

function stampOf(event: EditEvent | StatusEvent, earlier: readonly { id: string }[]): Stamp {
  return { ...signatureOf(event), seen: earlier.slice(-MAX_SEEN).map(({ id }) => id) };
}

function signatureOf({ id, by, at }: Omit<Stamp, "seen">): Omit<Stamp, "seen"> {
  return { id, by: copyAuthor(by), at: new Date(at).toISOString() };
}

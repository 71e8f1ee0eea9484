import { z } from "zod";
import { WHOLE_BRANCH } from "../../../model/anchor.ts";
import { asStored } from "../../../model/events/comment.ts";
import { type Author, isInThread, type Kind, type ThreadEvent, threadIdOf } from "../../../model/events.ts";
import { toCanonicalJson } from "../../../model/json.ts";
import { readEvent } from "../../../model/read-event.ts";
import { isRecord, isString } from "../../../model/shapes.ts";
import { derivedId, EXTENSION_KEY, idInIri, pathInIri } from "../../common/foreign-ids.ts";
import { firstOf, has, label, listOf, maybe, oneOrMany, optionalText, text, time } from "../schema.ts";
import type { Importer, Source, SourceComment, SourceMemory } from "../source.ts";
import { toPassage, webSelectors } from "../web-selectors.ts";

/** Wherever the model takes an object, it also takes that object's IRI. */
function resource<Value>(schema: z.ZodType<Value>): z.ZodType<Value> {
  return z.preprocess((value) => (isString(value) ? { id: value } : value), schema);
}

const threadEvent = z.unknown().transform((value, context): ThreadEvent => {
  const reading = readEvent(asStored(value));
  if (reading.kind === "event" && isInThread(reading.event)) return reading.event;
  context.addIssue({ code: "custom", message: "reason" in reading ? reading.reason : "not an event of a thread" });
  return z.NEVER;
});

const memory = z.unknown().transform((value, context): SourceMemory => {
  const reading = readEvent(value);
  if (reading.kind === "event" && reading.event.type === "memory") {
    const { event } = reading;
    return { id: event.id, body: event.body, details: event.details, event };
  }
  context.addIssue({ code: "custom", message: "reason" in reading ? reading.reason : "not a memory" });
  return z.NEVER;
});

const agent = resource(z.object({ id: label, name: label, nickname: label, email: oneOrMany(text) }));
const plainBody = z.object({
  id: label,
  value: optionalText,
  purpose: oneOrMany(text),
  source: z.unknown().optional(),
});
const body = resource(
  plainBody.extend({ items: oneOrMany(resource(plainBody)), creator: oneOrMany(agent), created: time, modified: time }),
);
const plainTarget = z.object({ id: label, source: maybe(resource(z.object({ id: text }))), selector: webSelectors });
const target = resource(plainTarget.extend({ items: oneOrMany(resource(plainTarget)) }));

const annotation = z.object({
  id: label,
  motivation: oneOrMany(text),
  creator: oneOrMany(agent),
  created: time,
  modified: time,
  generated: time,
  bodyValue: optionalText,
  body: oneOrMany(body),
  target: oneOrMany(target).refine((targets) => targets.length > 0, "an annotation needs a target"),
  [EXTENSION_KEY]: maybe(z.object({ document: label, events: z.array(threadEvent) })),
});

const annotations = z.array(annotation);
const page = z.object({ items: annotations, next: z.unknown().optional() });
/** Pages that are embedded in one another, deeper than any writer nests them. */
const MOST_PAGES = 100;

const KINDS: Record<string, Kind> = { editing: "suggestion", questioning: "request" };

export const w3c: Importer = {
  recognises(sample): boolean {
    const first = firstOf(sample);
    if (!isRecord(first)) return false;
    const marks = [first["@context"], first.type].flat().filter(isString);
    return marks.some((mark) => /\/ns\/anno\.jsonld$|^Annotation(?:Page|Collection)?$/.test(mark));
  },
  read(input): Source {
    if (input.syntax === "lines")
      return { comments: input.lines().map((line) => toComment(input.checkLine(line, annotation))) };
    if (Array.isArray(input.value)) return { comments: input.check(annotations).map(toComment) };
    if (!["first", "items", "total"].some((key) => has(input.value, key)))
      return { comments: [toComment(input.check(annotation))] };

    let comments: SourceComment[] = [];
    const path = has(input.value, "items") ? [] : ["first"];
    let next = has(input.value, "first") ? input.value.first : has(input.value, "items") ? input.value : undefined;
    for (; has(next, "items") && path.length < MOST_PAGES; path.push("next")) {
      const read = input.check(page, path);
      comments = comments.concat(read.items.map(toComment));
      next = read.next;
    }
    const id = isString(next) ? next : "the next page";
    const elsewhere = {
      id,
      reason: "a page of the collection is not in the file",
      hint: "Download it, and import it too.",
    };
    const memories = input.check(listOf(memory), [EXTENSION_KEY, "memories"]);
    return { comments, memories, skipped: next ? [elsewhere] : [] };
  },
};

function toComment(item: z.output<typeof annotation>): SourceComment {
  // A choice, list or composite has its documents in `items`.
  const first = item.target[0]?.items[0] ?? item.target[0];
  const [, address = "", fragment] = /^([^#]*)(?:#(.+)?)?$/s.exec(first?.source?.id ?? first?.id ?? "") ?? [];
  const isReply = item.motivation.includes("replying");
  // A choice lists alternatives, the preferred one first.
  const bodies = item.body.map((one) => one.items[0] ?? one);
  const wordsFor = (wanted: (purpose: string[]) => boolean): string[] =>
    bodies
      .filter(({ purpose }) => wanted(purpose))
      .flatMap(({ value, source, id }) => value ?? (isString(source) ? source : id) ?? []);
  const isEdit = (purpose: string[]): boolean => !isReply && purpose.includes("editing");
  const isTag = (purpose: string[]): boolean =>
    purpose.includes("tagging") || (purpose.length === 0 && item.motivation.join() === "tagging");
  // Some tools sign the bodies and not the annotation.
  const signed = [...item.body.filter(({ purpose }) => !isTag(purpose)), ...item.body];
  const ofBodies = (key: "created" | "modified"): string | undefined => signed.find((one) => one[key])?.[key];
  const ownId = idInIri(item.id ?? "");
  const history = item[EXTENSION_KEY]?.events.filter((event) => threadIdOf(event) === ownId);
  const document = item[EXTENSION_KEY]?.document ?? pathInIri(address) ?? address;
  const isOnCommit = document === WHOLE_BRANCH;
  return {
    id: item.id ?? derivedId(toCanonicalJson(asFirstRead(item))),
    ancestors: isReply ? [first?.source?.id ?? first?.id ?? ""] : undefined,
    author: toAuthor(item.creator[0] ?? signed.flatMap(({ creator }) => creator)[0]),
    body: item.bodyValue ?? wordsFor((purpose) => !isTag(purpose) && !isEdit(purpose)).join("\n\n"),
    createdAt: item.created ?? ofBodies("created") ?? ofBodies("modified") ?? item.modified ?? item.generated,
    updatedAt: item.modified ?? ofBodies("modified"),
    tags: wordsFor(isTag),
    suggestion: wordsFor(isEdit)[0],
    kind: Object.entries(KINDS).find(([motivation]) => item.motivation.includes(motivation))?.[1],
    document: isReply || isOnCommit ? undefined : document,
    isOnCommit,
    passage: toPassage(first?.selector ?? [], "code-point") ?? (fragment ? { fragment } : undefined),
    history: history?.length ? history : undefined,
  };
}

/** An annotation without an id is known by these fields. Reading one more must not change the ids in people's logs. */
function asFirstRead({ generated: _, body, target, ...rest }: z.output<typeof annotation>): object {
  return {
    ...rest,
    body: body.map(({ modified: _, ...one }) => one),
    target: target.map(({ items, ...one }) => (items.length > 0 ? { ...one, items } : one)),
  };
}

function toAuthor(creator: z.output<typeof agent> | undefined): Partial<Author> {
  const id = creator?.email[0] ?? creator?.id ?? creator?.nickname;
  return { id: id?.replace(/^mailto:/, ""), name: creator?.name ?? creator?.nickname };
}

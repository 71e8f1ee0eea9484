import { z } from "zod";
import { type Anchor, isAnchor, WHOLE_BRANCH } from "../../model/anchor.ts";
import { KINDS, STATUSES } from "../../model/events.ts";
import { parseJsonOrUndefined } from "../../model/json.ts";
import { checkTags, isDocumentPath, isId } from "../../model/rules.ts";
import { tidy } from "./note-text.ts";

const id = z.string().refine(isId);
const label = z.string().max(1000);
const signed = { id, by: z.object({ id: label, name: label }), at: z.iso.datetime({ offset: true }) };

/** Stands for an event in a clone that does not have it yet. */
const Stamp = z.object({ ...signed, seen: z.array(id) });
export type Stamp = z.infer<typeof Stamp>;

/** Pull requests keep these for ever: fields may be added, and none changed. */
const Marker = z.object({
  ...signed,
  /** The digest of the text as margin last wrote it. */
  digest: z.string(),
  /** On a reply. */
  thread: id.optional(),
  /** On a thread's first comment. */
  document: z.string().refine(canHaveThreads).optional(),
  anchor: z.custom<Anchor>(isAnchor).optional(),
  kind: z.enum(KINDS).optional().catch(undefined),
  tags: z.array(z.string()).refine(areTags).optional().catch(undefined),
  block: z
    .object({
      language: z.enum(["suggestion", "proposed"]),
      before: z.string(),
      after: z.string(),
      rewritten: z.object({ suggestion: z.string(), lines: z.string() }).optional(),
    })
    .optional(),
  /** The edit that the text is from. */
  edit: Stamp.optional(),
  /** The last change of status that margin sent. */
  status: Stamp.extend({ status: z.enum(STATUSES) }).optional(),
  deleted: z.boolean().optional(),
});
export type Marker = z.infer<typeof Marker>;

/** A comment's body on GitHub. In one that margin posted, a hidden marker and a heading come before the text. */
export interface Posted {
  marker: Marker | undefined;
  /** Says who wrote it, and on what. */
  heading: string;
  text: string;
}

// Only at the start of a line, so that a quoted marker is none.
const MARKER = /^<!-- margin:([0-9a-z]{12}) ([\w-]+) -->$/m;
const END_OF_HEADING = "<!-- /margin -->";
const QUOTED_MARKERS = /^[> ]+<!-- (?:margin:[0-9a-z]{12} [\w-]+|\/margin) -->\n?/gm;

export function writePosted({ marker, heading, text }: Posted): string {
  if (!marker) return text;
  const { id, ...rest } = marker;
  const data = Buffer.from(JSON.stringify(rest)).toString("base64url");
  return `<!-- margin:${id} ${data} -->\n${heading}\n\n${END_OF_HEADING}\n\n${text}`;
}

export function readPosted(raw: string): Posted {
  const body = tidy(raw);
  const match = MARKER.exec(body);
  const above = body.slice(0, match?.index);
  const data = parseJsonOrUndefined(Buffer.from(match?.[2] ?? "", "base64url").toString());
  const marker = Marker.safeParse({ ...Object(data), id: match?.[1] }).data;
  // After a fence, it is being shown.
  if (!match || !marker || /```|~~~/.test(above))
    return { marker: undefined, heading: "", text: tidy(body.replace(QUOTED_MARKERS, "")) };
  const below = body.slice(match.index + match[0].length);
  const end = below.indexOf(`\n${END_OF_HEADING}`);
  const text = end < 0 ? below : below.slice(end + 1 + END_OF_HEADING.length);
  return {
    marker,
    heading: end < 0 ? "" : tidy(below.slice(0, end)),
    text: [above, text].map(tidy).filter(Boolean).join("\n\n"),
  };
}

/** The ids of the markers in a body, quoted ones too. */
export function markedIds(body: string): string[] {
  return Array.from(body.matchAll(/<!-- margin:([0-9a-z]{12}) /g), ([, id = ""]) => id);
}

export function canHaveThreads(document: string): boolean {
  return document === WHOLE_BRANCH || isDocumentPath(document);
}

function areTags(tags: string[]): boolean {
  try {
    checkTags(tags);
    return true;
  } catch {
    return false;
  }
}

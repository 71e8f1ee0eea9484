import type { Comment } from "../../core/results/comment.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";

export function titleOf(document: string): string {
  return document === WHOLE_BRANCH ? "The branch" : document;
}

export function placeOf({ documentId, location, removed }: Comment): string {
  if (documentId === WHOLE_BRANCH) return "Whole branch";
  if (removed && !location?.start) return `Removed ${linesLabel(...removed.lines).toLowerCase()}`;
  if (!location) return "Whole document";
  return location.start ? linesLabel(location.start.line, location.end.line) : "Orphaned";
}

/** What there is to say about a thread besides its words. */
export function marksOf({ status, kind, location }: Comment): string[] {
  return [
    status !== "open" && status,
    kind !== "comment" && kind,
    location?.state === "changed" && "text changed",
  ].flatMap((mark) => mark || []);
}

export function bodyOf({ body, placeholder }: Comment): string {
  return placeholder ? `*This comment ${placeholder === "deleted" ? "was deleted" : "is not on this branch"}.*` : body;
}

export function dayOf({ createdAt }: Comment): string {
  return createdAt.slice(0, 10);
}

function linesLabel(first: number, last: number): string {
  return first === last ? `Line ${first}` : `Lines ${first}–${last}`;
}

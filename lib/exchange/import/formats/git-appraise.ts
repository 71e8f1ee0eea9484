import { createHash } from "node:crypto";
import { z } from "zod";
import { compareText, groupBy } from "../../../model/collections.ts";
import { isRecord } from "../../../model/shapes.ts";
import { count, flag, has, label, linesOf, maybe, text } from "../schema.ts";
import type { Importer, Skipped, Source, SourceComment } from "../source.ts";

const position = maybe(count);
/** The keys are in the order that the tool writes them, since a comment's id is the hash of that. */
const note = z.object({
  timestamp: maybe(text.regex(/^\d{1,11}$/, "expected Unix seconds")),
  author: label,
  original: label,
  parent: label,
  location: maybe(
    z.object({
      commit: label,
      path: label,
      range: maybe(z.object({ startLine: position, startColumn: position, endLine: position, endColumn: position })),
    }),
  ),
  description: label,
  resolved: flag,
  signature: label,
});
type Note = Partial<z.output<typeof note>> & { id: string; editedAt?: string };

export const gitAppraise: Importer = {
  recognises(written): boolean {
    const sample = withUsualKeys(written);
    return has(sample, "timestamp") && ["description", "resolved", "location"].some((key) => key in sample);
  },
  read(input): Source {
    const skipped: Skipped[] = [];
    const notes = new Map<string, Note>();
    // A line's own hash is its id too, if the tool wrote it with a key or an escape that is not known here.
    const aliases = new Map<string, string>();
    for (const written of input.lines()) {
      const line = { ...written, value: withUsualKeys(written.value) };
      // Notes are shared with other tools, and unlike a file cannot be corrected.
      const isForeign = input.syntax === "notes" ? !note.safeParse(line.value).success : !line.text.startsWith("{");
      if (isForeign || (isRecord(line.value) && line.value.v)) {
        skipped.push({ id: `line ${line.number}`, reason: "it is not a comment of git-appraise's version 0" });
        continue;
      }
      const read = input.checkLine(line, note);
      const id = sha1(JSON.stringify(read).replace(/[<>&\u2028\u2029]/g, escapeAsGo));
      notes.set(id, { ...read, id });
      aliases.set(sha1(line.text), id);
    }
    const known = (id: string | undefined): string | undefined => aliases.get(id ?? "") ?? id;
    const sorted = Array.from(notes.values(), (one) => ({
      ...one,
      original: known(one.original),
      parent: known(one.parent),
    })).sort((a, b) => Number(a.timestamp ?? 0) - Number(b.timestamp ?? 0) || compareText(a.id, b.id));
    const current = Array.from(
      groupBy(sorted, ({ original, id }) => original ?? id),
      ([id, versions]) => withEdits(id, versions),
    );
    const verdicts = new Map(current.filter(({ resolved }) => resolved !== undefined).map((one) => [one.parent, one]));
    return { skipped, comments: current.map((one) => toComment(one, verdicts.get(one.id))) };
  },
};

/** Go reads keys in any case, and early versions of the tool wrote `Parent`. */
function withUsualKeys(value: unknown, depth = 0): unknown {
  if (!isRecord(value) || depth > 2) return value;
  const usual = (key: string): string =>
    key.toLowerCase().replace(/(?<=^start|^end)[lc]/, (letter) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [usual(key), withUsualKeys(item, depth + 1)]));
}

function withEdits(id: string, versions: Note[]): Note {
  const first = versions.find(({ original }) => !original) ?? versions[0];
  const last = versions.findLast(({ original }) => original) ?? first;
  return {
    ...first,
    id,
    description: last?.description,
    resolved: last?.resolved ?? first?.resolved,
    editedAt: last?.timestamp,
  };
}

/** On a first comment, `resolved` approves or asks for work. On a reply, it says whether its parent was dealt with. */
function toComment(item: Note, verdict: Note | undefined): SourceComment {
  const { commit, path, range } = item.location ?? {};
  const lines = linesOf(range?.startLine, range?.endLine);
  const closer = verdict ?? item;
  return {
    id: item.id,
    ancestors: item.parent ? [item.parent] : undefined,
    author: { id: item.author },
    body: item.description ?? "",
    createdAt: toTime(item.timestamp),
    updatedAt: toTime(item.editedAt),
    kind: item.resolved === false ? "request" : undefined,
    status: closer.resolved ? "resolved" : "open",
    closedAt: toTime(closer.timestamp),
    closedBy: { id: closer.author },
    document: path,
    isOnCommit: path === undefined,
    passage: lines && { lines, commit },
  };
}

function toTime(seconds: string | undefined): string | undefined {
  return seconds && new Date(Number(seconds) * 1000).toISOString();
}

function sha1(text: string): string {
  return createHash("sha1").update(text).digest("hex");
}

function escapeAsGo(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

import { describeSelection } from "../../anchor/describe/describe.ts";
import { DocumentText } from "../../anchor/document/document-text.ts";
import { describeWhole } from "../../core/select/selection.ts";
import { findMergeBase } from "../../git/commits.ts";
import { type Anchor, quoteOf } from "../../model/anchor.ts";
import { MarginError } from "../../model/errors.ts";
import type { Exchange } from "./exchange.ts";
import { excerptWith, textOfLines } from "./hunks.ts";
import type { ReviewNote } from "./replies.ts";

type Lines = [number, number];

/** The lines that a comment was made on. Its `line` is where GitHub thinks they are now, which is not used. */
export function linesOf(note: ReviewNote): { commit: string | undefined; lines: Lines | undefined } {
  const [commit, first, last] = note.original_line
    ? [note.original_commit_id ?? note.commit_id, note.original_start_line, note.original_line]
    : [note.commit_id, note.start_line, note.line];
  if (!last || note.subject_type === "file") return { commit: note.original_commit_id ?? undefined, lines: undefined };
  // A range from removed to added lines has its ends in two texts. The last line is the one that GitHub shows it at.
  const isRange = first && first < last && (note.start_side ?? note.side) === note.side;
  return { commit: commit ?? undefined, lines: [isRange ? first : last, last] };
}

/** Anchors a comment in the text that its author saw. Failing that, on the whole document. */
export async function anchorNote(exchange: Exchange, note: ReviewNote): Promise<Anchor> {
  const { commit, lines } = linesOf(note);
  const whole = async (): Promise<Anchor> => ({
    ...describeWhole(commit ? await exchange.versions.document(commit, note.path) : undefined),
    commit,
  });
  if (!lines) return whole();
  const isOld = note.side === "LEFT";
  const excerpt = excerptWith(note.diff_hunk ?? "", note.side ?? "RIGHT", lines);
  const side = isOld ? "old" : undefined;

  const candidates = !commit ? [] : isOld ? await basesOf(exchange, commit) : [commit];
  for (const candidate of candidates) {
    const text = (await exchange.versions.document(candidate, note.path))?.text;
    const anchor = text && (await describeLines(text, lines));
    // GitHub does not say which commit the left side was, so the hunk has to confirm the guess.
    const isWrongBase = isOld && excerpt && quoteOf(anchor ?? {})?.exact !== textOfLines(excerpt, lines);
    if (anchor && !isWrongBase) return { ...anchor, side, commit: candidate };
  }
  if (excerpt) {
    const text = new DocumentText(note.path, `${excerpt.lines.join("\n")}\n`, "");
    const anchor = await describeLines(text, [lines[0] - excerpt.first + 1, lines[1] - excerpt.first + 1]);
    const quote = anchor && quoteOf(anchor);
    // The hunk stops at the comment, and says nothing of what follows.
    if (quote)
      return {
        selectors: [{ ...quote, suffix: quote.suffix.replace(/\n$/, "") }],
        in: "lines",
        lines,
        side,
        commit: candidates[0],
      };
  }
  // GitHub keeps `line` up to date with the head, and clears it when the text changes.
  const { sha } = exchange.pullRequest.head;
  if (note.line && !isOld && commit !== sha && (note.commit_id ?? sha) === sha)
    return anchorNote(exchange, { ...note, original_line: undefined, commit_id: sha });
  const message = `A comment on line ${lines[1]} of ${note.path} is kept on the whole file: its lines cannot be quoted.`;
  exchange.draft.workspace.warn({ level: "warning", message, path: note.path });
  return whole();
}

/** Where the branch left its base, as far as this clone can tell, and the base as GitHub names it. */
async function basesOf({ draft, pullRequest }: Exchange, commit: string): Promise<string[]> {
  const { sha } = pullRequest.base;
  return [...new Set([(await findMergeBase(draft.workspace.git, sha, commit)) ?? sha, sha])];
}

/** Undefined when the text has no such lines, or they are over the limit for a quote. */
function describeLines(text: DocumentText, lines: Lines): Promise<Anchor | undefined> {
  return describeSelection(text, { lines }).catch((error) => {
    if (error instanceof MarginError) return undefined;
    throw error;
  });
}

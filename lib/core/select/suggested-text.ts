import type { DocumentText } from "../../anchor/document/document-text.ts";
import { type Anchor, quoteOf } from "../../model/anchor.ts";
import { parseSpan } from "../../model/rules.ts";
import type { SelectionInput } from "./selection.ts";

/**
 * An anchor leaves out the white space at the ends of a selection, so the same white space is cut from the suggestion.
 * If the quote was typed differently from the passage, the anchor keeps it as `typed`, to tell later what was meant to change.
 */
export function alignSuggestion(
  document: DocumentText | undefined,
  anchor: Anchor,
  { quote, span }: SelectionInput,
  suggest: string,
): { anchor: Anchor; suggestion: string } {
  const [start, end] = span === undefined ? [] : parseSpan(span).map((position) => document?.offsetAt(position));
  const selected = quote?.replaceAll("\r\n", "\n") ?? document?.source.slice(start ?? 0, end ?? 0) ?? "";
  if (anchor.in === "lines" || selected === "") return { anchor, suggestion: suggest };
  const text = quote?.includes("\r\n") ? suggest.replaceAll("\r\n", "\n") : suggest;
  let [head, tail] = [0, 0];
  while (/\s/.test(text.charAt(head)) && text[head] === selected[head]) head++;
  while (
    head + tail < text.length &&
    /\s/.test(text.at(-1 - tail) ?? "") &&
    text.at(-1 - tail) === selected.at(-1 - tail)
  )
    tail++;
  const typed = selected.slice(head, selected.length - tail);
  const isAsTyped = quote === undefined || typed === quoteOf(anchor)?.exact;
  return { anchor: isAsTyped ? anchor : { ...anchor, typed }, suggestion: text.slice(head, text.length - tail) };
}

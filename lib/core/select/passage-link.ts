import { join, relative, sep } from "node:path";
import { findByFragment } from "../../anchor/describe/by-fragment.ts";
import { describeSpan } from "../../anchor/describe/describe.ts";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { type Anchor, type Position, quoteOf } from "../../model/anchor.ts";
import { MarginError } from "../../model/errors.ts";
import { stringify } from "../../selectors/index.ts";
import { encodePath, percentDecoded } from "../../text/decode.ts";
import { requireText } from "../read/document.ts";
import { findFile, resolveDocument } from "../read/document-name.ts";
import type { View } from "../read/view.ts";
import type { PlacedThread } from "../tracking/placing.ts";
import type { Draft } from "../write/draft.ts";
import { anchorFor } from "./selection.ts";

/** The document and passage that `docs/guide.md#…` names. Undefined if `name` has no `#`, or is a file's own name. */
export async function resolvePassageLink(
  draft: Draft,
  name: string,
): Promise<{ document: string; anchor: Anchor } | undefined> {
  const hashes = Array.from(name.matchAll(/#/g), ({ index }) => index);
  const [firstHash] = hashes;
  if (firstHash === undefined || findFile(draft, name) !== undefined) return undefined;
  // The path may hold a `#` too, as in c#/notes.md#setup.
  const hash = hashes.findLast((at) => findFile(draft, name.slice(0, at)) !== undefined) ?? firstHash;
  const path = name.slice(0, hash);
  const document = resolveDocument(draft, findFile(draft, path) === undefined ? percentDecoded(path) : path);
  const fragment = name.slice(hash + 1);
  if (fragment === "") return { document, anchor: await anchorFor(draft, document, {}) };
  const anchor = await describeFragment(requireText(document, await draft.document(document)).text, fragment);
  return { document, anchor: { ...anchor, commit: (await draft.head()).commit } };
}

/** A link to where a thread is now. That of an orphan quotes the text that is gone. */
export async function passageLinkTo(view: View, { thread, document, location }: PlacedThread): Promise<string> {
  const stored = thread.placement?.anchor ?? {};
  const name = nameFromHere(view, document);
  if (!quoteOf(stored)) return name;
  const path = encodePath(name);
  const text = (await view.document(document))?.text;
  const span = text?.spanOf(location);
  if (!text || !span || !location?.start) {
    view.workspace.warn({ level: "hint", message: "This thread is an orphan, so its link leads nowhere for now." });
    return `${path}#${quoteFragment(stored)}`;
  }
  const { start, end } = location;
  try {
    const mode = stored.in ?? text.defaultMode;
    const fragment = quoteFragment(await describeSpan(text, span, mode));
    if (isAt(await describeFragment(text, fragment), start, end)) return `${path}#${fragment}`;
  } catch (error) {
    if (!(error instanceof MarginError)) throw error;
  }
  // Where even the context repeats, only the position tells the places apart.
  if (stored.in === "lines") return `${path}#L${start.line}-L${end.line}`;
  return `${path}#L${start.line}C${start.column}-L${end.line}C${end.column}`;
}

/** From the root, unless in the current folder that would name another file. */
function nameFromHere({ workspace: { cwd, root }, snapshot }: View, document: string): string {
  const between = (from: string, to: string): string => relative(from, join(to, document)).replaceAll(sep, "/");
  return snapshot.kindOf(between(root, cwd)) === "file" ? between(cwd, root) : document;
}

async function describeFragment(text: DocumentText, fragment: string): Promise<Anchor> {
  const { start, end, mode } = await findByFragment(text, fragment);
  return describeSpan(text, { start, end }, mode);
}

function quoteFragment(anchor: Anchor): string {
  const [exact, prefix, suffix] = (["exact", "prefix", "suffix"] as const).map(
    (key) => quoteOf(anchor)?.[key].replace(/\p{Surrogate}/gu, "\ufffd") || undefined,
  );
  // With its apostrophes escaped, the link can be pasted into a shell in single quotes.
  return stringify({ type: "TextQuoteSelector", exact: exact ?? "", prefix, suffix }).replaceAll("'", "%27");
}

function isAt({ lines, columns }: Anchor, start: Position, end: Position): boolean {
  return `${lines} ${columns}` === `${start.line},${end.line} ${start.column},${end.column}`;
}

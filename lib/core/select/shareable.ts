import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { ignoreChecker, looksTracked, repositoriesAbove } from "../../git/unignored.ts";
import { type Anchor, type Placement, quoteOf, type TextQuoteSelector } from "../../model/anchor.ts";
import { invalidInput } from "../../model/errors.ts";
import { ifPresent } from "../../store/files.ts";
import { type Filtered, readFiltered } from "../read/filtered.ts";
import { indexPath, type Workspace } from "../workspace.ts";
import type { Draft } from "../write/draft.ts";

export const KEPT_OUT_OF_GIT = "a filter keeps this text out of git";

const WORD = /[\p{L}\p{M}\p{N}]+/gu;

/** A batch on one file runs its filter once. */
const filteredFiles = new WeakMap<Draft, Map<string, Filtered | undefined>>();

/** The anchor as it may go into this repository's logs. Refuses a file of another repository, and secret text. */
export async function requireShareable(draft: Draft, { document, anchor }: Placement, force = false): Promise<Anchor> {
  const { root, cwd } = draft.workspace;
  const inner = repositoriesAbove(root, document).at(-1);
  if (inner !== undefined && !force) {
    const there = `\`margin -C ${relative(cwd, join(root, inner))}\`, where it is '${document.slice(inner.length + 1)}'`;
    throw invalidInput(
      `'${document}' belongs to the repository in '${inner}'`,
      `Comment with ${there}. To keep the comment in this repository instead, add --force.`,
    );
  }
  const shared = await shareable(draft, { document, anchor }, force);
  if (shared) return shared;
  throw invalidInput(
    `${KEPT_OUT_OF_GIT}, and a comment would commit it from '${document}' as plain text`,
    "Comment on the whole document: leave out --quote and --line. If the text is no secret, add --force.",
  );
}

/** A batch reads git's index once, and warns once of each file. */
const ignoredWarners = new WeakMap<Draft, (path: string) => Promise<void>>();

function warnIfIgnored(draft: Draft, path: string): Promise<void> {
  const warner = ignoredWarners.get(draft) ?? warnerOfIgnored(draft.workspace);
  ignoredWarners.set(draft, warner);
  return warner(path);
}

function warnerOfIgnored(workspace: Workspace): (path: string) => Promise<void> {
  const index = ifPresent(() => readFileSync(indexPath(workspace)));
  const [findIgnored, seen] = [ignoreChecker(workspace.git, workspace.env), new Set<string>()];
  return async (path) => {
    if (seen.has(path)) return;
    seen.add(path);
    if ((index && looksTracked(index, path)) || !(await findIgnored([path])).has(path)) return;
    const message = `git ignores '${path}', but this comment stores the passage and the text around it, and will be shared`;
    workspace.warn({ level: "warning", path, message });
  };
}

/**
 * Logs are committed as plain text, so an anchor holds no word that a filter encrypts or strips. Its context stops short
 * of such a word, and a passage that has one gives undefined. `force` vouches for the passage, and not for its context.
 */
export async function shareable(
  draft: Draft,
  { document, anchor }: Placement,
  force = false,
): Promise<Anchor | undefined> {
  const quote = quoteOf(anchor);
  if (quote && anchor.blob && anchor.side !== "old" && draft.snapshot.commit === undefined)
    await warnIfIgnored(draft, document);
  const filtered = quote && anchor.side !== "old" ? await filteredFile(draft, document) : undefined;
  if (!quote || !filtered) return anchor;
  // Git stores none of its lines as they are on disk, except the empty one at the end.
  const isEncrypted = filtered.linesOnDisk.size <= 1;
  const stored = new Set(filtered.stored.match(WORD));
  const onDisk = new Set((await draft.document(document))?.text?.source.match(WORD));
  const unstored = (text: string): string[] => (text.match(WORD) ?? []).filter((word) => !stored.has(word));
  // A selection can begin or end within a word.
  const isSecret = quote.exact.match(WORD)
    ? unstored(quote.exact).some((word) => onDisk.has(word) || !filtered.stored.includes(word))
    : isEncrypted || !filtered.stored.includes(quote.exact.trim());
  if (isSecret && !force) return undefined;
  // The signs beside a word can be part of the secret.
  const secrets = (text: string): RegExpExecArray[] =>
    [...text.matchAll(/\S+/g)].filter(([run]) => isEncrypted || unstored(run).length > 0);
  const [before, after] = [secrets(quote.prefix).at(-1), secrets(quote.suffix)[0]];
  const prefix = quote.prefix.slice(before ? before.index + before[0].length : 0);
  return withQuote(anchor, { ...quote, prefix, suffix: quote.suffix.slice(0, after?.index) });
}

async function filteredFile(draft: Draft, path: string): Promise<Filtered | undefined> {
  const known = filteredFiles.get(draft) ?? new Map<string, Filtered | undefined>();
  filteredFiles.set(draft, known);
  if (!known.has(path)) known.set(path, (await readFiltered(draft, [path])).get(path));
  return known.get(path);
}

/** The anchor with another quote, and without its section's title, which could be secret too. */
function withQuote(anchor: Anchor, quote: TextQuoteSelector): Anchor {
  const { selectors, rivals } = anchor;
  const whole = quoteOf(anchor);
  // With less context, any copy of the quote could pass for this one, so only the outline may choose among them.
  const isInDoubt =
    (rivals?.copies ?? rivals?.twin) && (whole?.prefix !== quote.prefix || whole.suffix !== quote.suffix);
  return {
    ...anchor,
    selectors: selectors?.map((selector) => (selector.type === quote.type ? quote : selector)),
    rivals: rivals && { ...rivals, section: undefined, twin: isInDoubt ? [0, 0] : rivals.twin },
  };
}

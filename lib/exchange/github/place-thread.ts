import { locate } from "../../anchor/find/locate.ts";
import { rewrite } from "../../core/suggestions/rewrite.ts";
import { type PlacedThread, placeThreads } from "../../core/tracking/placing.ts";
import { ignoredFiles } from "../../git/unignored.ts";
import { type Anchor, quoteOf, WHOLE_BRANCH } from "../../model/anchor.ts";
import { formatLineRange } from "../../model/rules.ts";
import type { Thread } from "../../model/thread.ts";
import { documentOfLog } from "../../store/log-paths.ts";
import type { Destination } from "./api.ts";
import type { Exchange } from "./exchange.ts";
import { fileUrl, type Subject } from "./heading.ts";
import { excerptWith, textOfLines } from "./hunks.ts";
import { isOnUnpushedText } from "./local-branch.ts";
import { type Block, NOT_APPLICABLE } from "./note-text.ts";
import type { ChangedFile } from "./replies.ts";

/** One way to begin a thread on GitHub. */
export interface Opening {
  destination: Exclude<Destination, { as: "reply" }>;
  subject: Partial<Subject>;
  block: Block;
  /** What the marker holds in place of the thread's own anchor. */
  anchor?: Anchor;
  heldBecause?: string;
}

const UNPUSHED = "it is on commits that the pull request does not have yet. Run `git push`, and push again.";

/** For each thread's id, the ways to post it, best first. The last one always works. */
export async function findOpenings(exchange: Exchange, threads: readonly Thread[]): Promise<Map<string, Opening[]>> {
  const openings = new Map<string, Opening[]>();
  if (threads.length === 0) return openings;
  const files = await exchange.api.changedFiles(exchange.pullRequest);
  for (const placed of await placeAtHead(exchange, threads)) {
    const { document, thread } = placed;
    // A file can have taken the name that another gave up.
    const file =
      files.find(({ filename }) => filename === document) ?? files.find((one) => one.previous_filename === document);
    // What is posted cannot be taken back, and an ignored file is where secrets are kept.
    const isPrivate = await isIgnored(exchange, placed);
    const anchor = isPrivate ? {} : (thread.placement?.anchor ?? {});
    const inDiff =
      file && (anchor.side === "old" ? onOldLines(anchor, file) : await onNewLines(exchange, placed, file));
    // A comment on GitHub cannot move to its lines later.
    const isEarly = !inDiff && (await isOnUnpushedText(exchange, thread.placement));
    const subject = await subjectOf(exchange, placed, anchor);
    const apart = { subject, block: NOT_APPLICABLE, anchor, heldBecause: isEarly ? UNPUSHED : undefined };
    // Without a general conversation, any file of the diff can carry a comment that names its own document.
    const carrier = file ?? (exchange.api.hasConversation ? undefined : files[0]);
    openings.set(thread.id, [
      ...(inDiff ? [inDiff] : []),
      ...(carrier ? [{ ...apart, destination: { as: "file", path: carrier.filename } as const }] : []),
      { ...apart, destination: { as: "general" } },
    ]);
  }
  return openings;
}

async function isIgnored({ draft, versions, pullRequest }: Exchange, placed: PlacedThread): Promise<boolean> {
  const { document, thread } = placed;
  const anchor = thread.placement?.anchor ?? {};
  if (!quoteOf(anchor) || anchor.side === "old" || (await versions.document(pullRequest.head.sha, document)))
    return false;
  return (await ignoredFiles(draft.workspace.git, [`./${document}`])).length > 0;
}

/** GitHub counts lines in the head commit, whatever the work tree holds. */
async function placeAtHead({ versions, pullRequest }: Exchange, threads: readonly Thread[]): Promise<PlacedThread[]> {
  const view = await versions.at(pullRequest.head.sha);
  if (view) return placeThreads(view, threads);
  const placed: PlacedThread[] = [];
  for (const thread of threads) {
    const { document = documentOfLog(thread.log), anchor = {} } = thread.placement ?? {};
    const text = quoteOf(anchor) && (await versions.document(pullRequest.head.sha, document))?.text;
    const [location = null] = text ? await locate(text, [anchor], async () => []) : [];
    placed.push({ thread, document, location });
  }
  return placed;
}

async function onNewLines(exchange: Exchange, placed: PlacedThread, file: ChangedFile): Promise<Opening | undefined> {
  const { thread, document, location } = placed;
  if (!location?.start || file.filename !== document) return undefined;
  const { start, end, state } = location;
  const lines = [start.line, end.line] as const;
  const excerpt = excerptWith(file.patch ?? "", "RIGHT", lines);
  if (!excerpt) return undefined;
  const before = textOfLines(excerpt, [start.line, start.line]).slice(0, start.column - 1);
  const after = textOfLines(excerpt, [end.line, end.line]).slice(end.column - 1);
  const needsQuote = before !== "" || after !== "" || state === "changed";

  const suggestion = thread.root?.suggestion;
  const applied = suggestion === undefined ? undefined : await linesWhenApplied(exchange, placed, lines);
  const block: Block = applied === undefined ? NOT_APPLICABLE : { language: "suggestion", before, after };
  if (suggestion !== undefined && applied !== undefined && applied !== before + suggestion + after)
    block.rewritten = { suggestion, lines: applied };
  return {
    destination: { as: "line", path: document, side: "RIGHT", lines },
    subject: { quote: needsQuote ? quoteOf(thread.placement?.anchor ?? {})?.exact : undefined },
    block,
  };
}

/** What `margin apply` would make of these lines. Undefined if it would refuse, or change other lines too. */
async function linesWhenApplied(
  { versions, pullRequest }: Exchange,
  placed: PlacedThread,
  [first, last]: readonly [number, number],
): Promise<string | undefined> {
  const text = (await versions.document(pullRequest.head.sha, placed.document))?.text;
  const bytes = text && (await rewrite(text, Buffer.from(text.source), [placed]).catch(() => undefined));
  if (!text || !bytes) return undefined;
  const { start, end } = text.lineSpan(first, last);
  const [result, above, below] = [bytes.toString(), text.source.slice(0, start), text.source.slice(end)];
  // Deleted lines take one line feed with them.
  if (result === (below ? above + below.slice(1) : above.slice(0, -1))) return "";
  const isWithin = result.startsWith(above) && result.slice(start).endsWith(below);
  return isWithin ? result.slice(start, result.length - below.length) : undefined;
}

/** Only if the pull request's base has the same text at those lines as the base that the comment was made against. */
function onOldLines(anchor: Anchor, file: ChangedFile): Opening | undefined {
  const { lines } = anchor;
  const excerpt = lines && excerptWith(file.patch ?? "", "LEFT", lines);
  if (!lines || !excerpt || textOfLines(excerpt, lines) !== quoteOf(anchor)?.exact) return undefined;
  return { destination: { as: "line", path: file.filename, side: "LEFT", lines }, subject: {}, block: NOT_APPLICABLE };
}

async function subjectOf(
  exchange: Exchange,
  { document, location }: PlacedThread,
  anchor: Anchor,
): Promise<Partial<Subject>> {
  if (document === WHOLE_BRANCH) return {};
  const { webUrl, pullRequest } = exchange;
  const quote = quoteOf(anchor)?.exact;
  const isOld = anchor.side === "old";
  const lines = isOld ? anchor.lines : location?.start && ([location.start.line, location.end.line] as const);
  const commit = isOld ? (anchor.commit ?? pullRequest.base.sha) : pullRequest.head.sha;
  const isMissing = !lines && !(await exchange.versions.document(commit, document));
  return {
    label: lines ? `${document}:${formatLineRange(lines)}` : document,
    url: isMissing ? undefined : fileUrl(webUrl, commit, document, lines),
    remark: isOld ? "before this change" : quote !== undefined && !lines ? "not in the latest commit" : undefined,
    quote,
  };
}

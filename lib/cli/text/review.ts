import type { Review } from "../../core/operations/review.ts";
import { type Comment, creditOf } from "../../core/results/comment.ts";
import { codeSpan, inert } from "../../markdown/escape.ts";
import { quoteOf } from "../../model/anchor.ts";
import { groupBy } from "../../model/collections.ts";
import { shortId } from "../../model/rules.ts";
import type { Session } from "../session.ts";
import { count, excerpt } from "./phrases.ts";
import { roundLines, VERDICT_WORDS, verdictNotes } from "./rounds.ts";
import { printableLine } from "./style.ts";
import { gistOf, place } from "./threads.ts";

/** In order of precedence: a thread is printed once, under the first that applies. */
const TITLES = {
  resolved: "Resolved",
  dismissed: "Dismissed",
  orphaned: "Orphaned by its edits",
  changed: "Passage changed",
  opened: "Opened",
  reopened: "Reopened",
  answered: "Answered",
  touched: "Open, on lines that it touches",
  moved: "Moved",
  edited: "Edited",
  deleted: "Deleted",
  gone: "Missing from the logs",
} as const;

type Category = keyof typeof TITLES;

interface Entry {
  comment: Comment;
  /** The other things that happened to it. */
  notes: string[];
  /** The passage, and what it has become if it changed. */
  passages: [label: string, text: string][];
  /** The comment, and the replies that the branch wrote. */
  messages: Comment[];
}

const CATEGORIES = Object.keys(TITLES) as Category[];
const NOTHING = "It changes no thread, and touches the lines of no open one.";
const EXCERPT = { text: 100, markdown: 240 };

export function reviewAsText(review: Review, session: Session): string {
  const { bold, dim, cyan, yellow } = session.style;
  const entryLines = ({ comment, notes, passages, messages }: Entry): string[] => [
    [cyan(place(comment, session)), yellow(shortId(comment.id)), dim(printableLine(notes.join(", ")))]
      .join("  ")
      .trimEnd(),
    ...passages.map(([label, text]) => `  ${dim(`${label}│`)} ${excerpt(text, EXCERPT.text)}`),
    ...messages.map((message) => `  ${bold(printableLine(creditOf(message)))}: ${wordsOf(message, EXCERPT.text)}`),
  ];
  const sections = sectionsOf(review).map(([title, entries]) =>
    [`${bold(title)}  ${dim(String(entries.length))}`, ...entries.flatMap(entryLines).map((line) => `  ${line}`)].join(
      "\n",
    ),
  );
  const round = roundLines(review, session).join("\n");
  return [scopeOf(review, printableLine), round, ...(sections.length > 0 ? sections : [NOTHING])]
    .filter(Boolean)
    .join("\n\n");
}

/** For a pull request's description. Users' words are cut to one line, and none of their markup takes effect. */
export function reviewAsMarkdown(review: Review): string {
  const entryLines = ({ comment: { id, documentId, location }, notes, passages, messages }: Entry): string[] => {
    const where = codeSpan(location?.start ? `${documentId}:${location.start.line}` : documentId);
    return [
      `- ${where} (${[codeSpan(shortId(id)), ...notes.map(inert)].join(", ")})`,
      ...passages.map(([label, text]) => `  - ${label}${codeSpan(excerpt(text, EXCERPT.markdown))}`),
      ...messages.map(
        (message) => `  - **${inert(creditOf(message).trim())}:** ${inert(wordsOf(message, EXCERPT.markdown))}`,
      ),
    ];
  };
  const sections = sectionsOf(review).map(([title, entries]) =>
    [`### ${title} (${entries.length})`, "", ...entries.flatMap(entryLines)].join("\n"),
  );
  const verdicts = review.verdicts.map((one) => {
    const said = [VERDICT_WORDS[one.verdict], ...verdictNotes(one).map((note) => `(${note})`)].join(" ");
    return `- **${inert(one.author.name.trim())}** ${said}${one.body && `: ${inert(excerpt(one.body, EXCERPT.markdown))}`}`;
  });
  return [
    "## Comments",
    scopeOf(review, codeSpan),
    verdicts.join("\n"),
    ...(sections.length > 0 ? sections : [NOTHING]),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** The text that a suggestion proposes stands with its passage, so it is not said again here. */
function wordsOf(message: Comment, length: number): string {
  const isBare = message.body === "" && message.suggestion !== undefined && !message.placeholder;
  return isBare ? "(no comment)" : gistOf(message, length);
}

function scopeOf({ base, head }: Review, name: (text: string) => string): string {
  return `${head ? name(head.name) : "This branch"} against ${name(base.name)}, from ${base.commit.slice(0, 8)}.`;
}

function sectionsOf(review: Review): [title: string, entries: Entry[]][] {
  const replies = groupBy(review.replies, ({ parentId }) => parentId);
  const mentions = CATEGORIES.flatMap((category) => review[category].map((comment) => ({ category, comment })));
  const entries = [...groupBy(mentions, ({ comment }) => comment.id).values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const { category, comment } = first;
    const notes = [
      comment.kind !== "comment" && comment.kind,
      comment.parentId && "reply",
      ...overrulings(comment),
      comment.removed && `removed ${count(comment.removed.lines[1] - comment.removed.lines[0] + 1, "line")}`,
      ...others.map((other) => other.category !== "touched" && other.category),
    ].filter((note) => typeof note === "string");
    const messages = [comment, ...(replies.get(comment.id) ?? [])];
    return { category, comment, notes, passages: passagesOf(comment), messages };
  });
  const sections = [...groupBy(entries, ({ category }) => category)];
  // What still needs an answer is read first.
  const isSettled = (category: Category): number => Number(category === "resolved" || category === "dismissed");
  return sections.sort(([a], [b]) => isSettled(a) - isSettled(b)).map(([category, own]) => [TITLES[category], own]);
}

/** A request that someone else has closed or deleted says who. */
function overrulings({ kind, author, status, closedBy, deletedBy }: Comment): string[] {
  const isClosedByOther = kind === "request" && closedBy && closedBy.id !== author.id;
  return [
    ...(isClosedByOther ? [`${status} by ${closedBy.name}`] : []),
    ...(deletedBy ? [`deleted by ${deletedBy.name}`] : []),
  ];
}

function passagesOf(comment: Comment): Entry["passages"] {
  const [then, { location }] = [quoteOf(comment)?.exact, comment];
  const { suggestion } = comment;
  const proposed: Entry["passages"] = suggestion === undefined ? [] : [["suggests ", suggestion || "(deleting it)"]];
  if (!then?.trim()) return proposed;
  if (comment.removed || location?.state !== "changed") return [["", then], ...proposed];
  return [["then ", then], ["now  ", location.text], ...proposed];
}

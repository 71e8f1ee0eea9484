import type { ForeignQuote, Offset } from "../../anchor/describe/by-quote.ts";
import type { Author, Kind, LinkType, MemoryEvent, Status, ThreadEvent } from "../../model/events.ts";
import type { Input } from "./input.ts";

/** Reads one format. To add a format, write one of these and list it in formats.ts. */
export interface Importer {
  /** `sample` is the file's value, its first line's if it has one a line, or a database's rows by table. */
  recognises(sample: unknown): boolean;
  read(input: Input, repository: RepositoryFacts): Source;
}

/** What an importer may ask about the repository. Paths are from the root. */
export interface RepositoryFacts {
  /** The file being read, if it lies in the work tree. */
  sourcePath: string | undefined;
  files: readonly string[];
  readText(path: string): string | undefined;
  /** Whether an absolute path is the root of this repository, or is mapped into it. */
  isHere(root: string): boolean;
}

/** The shape that every format is turned into. Times are as `toISOString` writes them. */
export interface Source {
  /** First comments and replies alike. */
  comments: SourceComment[];
  /** The replies stand in the order of the conversation, whatever their times say. */
  isOrdered?: boolean;
  memories?: SourceMemory[];
  skipped?: Skipped[];
}

export interface Skipped {
  id: string;
  reason: string;
  hint?: string;
}

export interface SourceRecord {
  /** Event ids derive from this, so it must not change, nor repeat in any other file of the format. */
  id: string;
  author?: Partial<Author>;
  body: string;
  createdAt?: string;
  branch?: string;
}

export interface SourceMemory extends SourceRecord {
  details?: string;
  key?: string;
  /** From margin's own export, and outranks the rest. */
  event?: MemoryEvent;
}

export interface SourceComment extends SourceRecord {
  /** For a reply: the comments above it as far as they are known, with its parent last. */
  ancestors?: string[];
  updatedAt?: string;
  isDeleted?: boolean;
  tags?: string[];
  /** A path from the root, a URL, or whatever else the source calls it: what `--map` is compared with. */
  document?: string;
  /** It is about a commit as a whole, and so becomes a thread on the branch. */
  isOnCommit?: boolean;
  /** Paths from the root to try, in order, where `document` is none. */
  guesses?: string[];
  /** The rest counts on first comments only. No passage means the whole document. */
  passage?: SourcePassage;
  kind?: Kind;
  suggestion?: string;
  /** Absent in a format that has none. */
  status?: Status;
  closedAt?: string;
  closedBy?: Partial<Author>;
  links?: SourceLink[];
  /** From margin's own export: the thread's events, which outrank all of the above. */
  history?: ThreadEvent[];
}

export type SourceLink = { relation: LinkType } & ({ uri: string } | { comment: string });

/** Each way of finding it is tried in this order. Positions count only where there is no quote to check them by. */
export interface SourcePassage {
  /** Marks that stand around it in the document. */
  between?: [open: string, close: string];
  /** A heading's title, or an anchor's id. */
  name?: string;
  quotes?: ForeignQuote[];
  /** That one of `quotes` which is not the reviewer's, but what the source found in its place later. */
  successor?: string;
  /** As after the `#` of a link. */
  fragment?: string;
  offsets?: Offset & { end: number };
  lines?: [number, number];
  /** From 1, end exclusive. */
  columns?: [number, number];
  /** The version that it was selected in. */
  commit?: string;
  /** That version is the commit with whatever was uncommitted at the time. */
  mayBeUncommitted?: boolean;
  side?: "old";
}

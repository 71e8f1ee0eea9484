// What the server says beyond the standard, for a plug-in that draws threads: docs/reference/language-server.md.
import type { Range } from "vscode-languageserver";

export interface InitializationOptions {
  /** Sends `margin/threads` in place of diagnostics, hovers and code actions. */
  plugin?: boolean;
}

/** A notification with `DocumentThreads`, whenever they differ. */
export const THREADS = "margin/threads";
/** A notification with a `RepositoryName`, whenever its comments, reviews or branch may have changed. */
export const REPOSITORY_CHANGED = "margin/repositoryChanged";
/** A notification with a `RepositoryName`, when no folder or open document is in it any more. */
export const REPOSITORY_CLOSED = "margin/repositoryClosed";
/** A request with the `uri` of an open document, for its `DocumentName`. Null if it can take no comments. */
export const DOCUMENT = "margin/document";

export interface RepositoryName {
  /** The URI of the work tree. */
  root: string;
}

export interface DocumentName extends RepositoryName {
  /** From the root. `.` stands for the branch as a whole. */
  path: string;
}

export interface DocumentThreads extends DocumentName {
  uri: string;
  /** Of the open document that the ranges are in. Without it, they are in the saved file. */
  version?: number;
  /** Of every status, in document order. */
  threads: ShownThread[];
}

export interface ShownThread {
  id: string;
  status: "open" | "resolved" | "dismissed";
  kind: string;
  /** `whole`: it is on the whole document. `removed`: on lines that the branch removed. */
  place: "exact" | "changed" | "orphaned" | "removed" | "whole";
  /** Empty where there is no passage: at the line where an orphan's was, or else at the top. */
  range: Range;
  /** Such as "resolved, suggestion, orphaned". Empty for an open comment with no tags whose passage is unchanged. */
  label: string;
  /** The gist of the first comment, as one line of plain text. */
  summary: string;
  canApply: boolean;
  messages: ShownMessage[];
}

export interface ShownMessage {
  id: string;
  author: string;
  at: string;
  /** As it was written, for editing. Left out if there is none to edit. */
  body?: string;
  /** For showing: the body without images, HTML or links that act, and what else there is to know. */
  markdown: string;
  isEdited: boolean;
}

/** The one argument of each `margin.*` command. */
export interface CommandArgument {
  /** The document; for a thread, any document of its repository, or the root. */
  uri: string;
  id?: string;
  range?: Range;
  /** Where a command needs one and none is given, a file opens to write it in. */
  body?: string;
  suggest?: string;
}

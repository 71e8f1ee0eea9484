/// <reference types="node" preserve="true" />

export type { Comment, Conversation } from "./core/comment.ts";
export type { Memory } from "./core/memory.ts";
export type { Warning } from "./core/warning.ts";
export type { WatchEvent } from "./core/watch.ts";
export type { WorkspaceOptions as RepositoryOptions } from "./core/workspace.ts";
export type { Location, Position, Selector } from "./model/anchor.ts";
export { MarginError } from "./model/errors.ts";
export type { Author, Kind, Status } from "./model/events.ts";
export { openRepository, type Repository } from "./repository.ts";

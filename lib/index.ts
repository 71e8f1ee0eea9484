/// <reference types="node" preserve="true" />

export type { WatchEvent } from "./core/live/watch.ts";
export type { Comment, Conversation } from "./core/results/comment.ts";
export type { Memory } from "./core/results/memory.ts";
export type { Warning, WorkspaceOptions as RepositoryOptions } from "./core/workspace.ts";
export type { Location, Position, Selector } from "./model/anchor.ts";
export { type ErrorFacts, MarginError } from "./model/errors.ts";
export type { Author, Kind, Status } from "./model/events.ts";
export { openRepository, type Repository } from "./repository.ts";

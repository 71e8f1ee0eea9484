import { createHash } from "node:crypto";
import { type Diff, type DiffFile, diff } from "../core/operations/diff.ts";
import { plan } from "../core/operations/operation.ts";
import type { UnignoredWorkspace } from "../core/read/unignored.ts";
import type { View } from "../core/read/view.ts";
import type { Conversation } from "../core/results/comment.ts";
import { perWorkspace, type Workspace } from "../core/workspace.ts";
import { Draft } from "../core/write/draft.ts";
import { once } from "../model/collections.ts";
import { type FileChange, toFileChange } from "./file-change.ts";

/** A changed file without its text, which the page asks for as it comes into view. */
export interface ChangedFile
  extends Pick<DiffFile, "path" | "oldPath" | "status" | "isBinary" | "fingerprint" | "conflicted" | "modes"> {
  /** A hash that changes whenever the file's diff does. */
  version: string;
  added: number;
  removed: number;
  /** About how many rows it takes. */
  rows: number;
}

export interface Changes extends Omit<Diff, "files"> {
  files: ChangedFile[];
  /** The threads on the changed files and the branch's other threads, closed ones included. */
  threads: Conversation[];
}

/** One reading of a change. Its texts come from the views that its threads were placed in, so every location fits. */
interface Reading {
  diff: Diff;
  before(): Promise<View>;
  after(): Promise<View>;
}

const MOST_READINGS = 4;
const latestReadings = perWorkspace(() => new Map<string, Reading>());

function keyOf(query: URLSearchParams): string {
  return JSON.stringify(["ref", "base", "commit", "since"].map((name) => query.get(name)));
}

async function read(workspace: Workspace, query: URLSearchParams): Promise<Reading> {
  const draft = new Draft(workspace);
  const [ref, base, commit] = [query.get("ref"), query.get("base"), query.get("commit")];
  const range = ref ? `${base ?? ""}..${ref}` : base;
  const found = await plan(draft, diff, { range, commit, sinceReview: query.has("since"), status: "all" });
  const reading = {
    diff: found,
    before: once(() => draft.at(found.base.commit)),
    after: once(() => draft.at(found.head?.commit)),
  };
  const readings = latestReadings(workspace);
  readings.delete(keyOf(query));
  readings.set(keyOf(query), reading);
  for (const key of [...readings.keys()].slice(0, -MOST_READINGS)) readings.delete(key);
  return reading;
}

export async function readChanges({ workspace }: UnignoredWorkspace, query: URLSearchParams): Promise<Changes> {
  const { diff } = await read(workspace, query);
  const files = diff.files.map((file): ChangedFile => {
    const { hunks, threads: _, ...facts } = file;
    const lines = hunks.flatMap((hunk) => hunk.lines);
    const count = (kind: string): number => lines.filter((line) => line.kind === kind).length;
    const rows = lines.length + 2 * hunks.length;
    return { ...facts, version: versionOf(diff, file), added: count("added"), removed: count("removed"), rows };
  });
  const onFiles = diff.files.flatMap(({ threads }) => threads.map(({ comment, replies }) => ({ comment, replies })));
  return { ...diff, files, threads: [...diff.threads, ...onFiles] };
}

/** The texts of the files named in `query`, from the latest reading. `open` is called only if there is none. */
export async function readFileChanges(
  workspace: Workspace,
  query: URLSearchParams,
  open: () => Promise<UnignoredWorkspace>,
): Promise<FileChange[]> {
  const reading = latestReadings(workspace).get(keyOf(query)) ?? (await read((await open()).workspace, query));
  const { diff } = reading;
  const files = diff.files.filter(({ path }) => query.getAll("path").includes(path));
  const [before, after] = await Promise.all([
    reading.before().then(({ snapshot }) => snapshot.readDocuments(files.map(({ oldPath }) => oldPath))),
    reading.after().then(({ snapshot }) => snapshot.readDocuments(files.map(({ path }) => path))),
  ]);
  return files.map((file) => ({
    ...toFileChange(file, before.get(file.oldPath), after.get(file.path), diff.base.commit),
    version: versionOf(diff, file),
  }));
}

/** The files of the work tree that the latest reading showed. */
export function changedInWorkTree(workspace: Workspace, query: URLSearchParams): string[] {
  const diff = latestReadings(workspace).get(keyOf(query))?.diff;
  return diff && !diff.head ? diff.files.map(({ path }) => path) : [];
}

function versionOf({ base }: Diff, { fingerprint, hunks }: DiffFile): string {
  return createHash("sha1")
    .update(JSON.stringify([base.commit, fingerprint, hunks]))
    .digest("base64url");
}

import { readSettings } from "../../git/settings.ts";
import { invalidInput, toMarginError } from "../../model/errors.ts";
import type { Author } from "../../model/events.ts";
import { isCursor, loadCursor, saveCursor, saveStart } from "../../store/cursors.ts";
import { type Fields, validateInput } from "../fields.ts";
import { resolveScope } from "../query/scope.ts";
import { View } from "../read/view.ts";
import { workTreeSnapshot } from "../read/work-tree-snapshot.ts";
import type { Warning, Workspace } from "../workspace.ts";
import { resolveAuthor, type WriterInput } from "../write/identity.ts";
import { allEventIds, findNews, type Interest, type NewEvent } from "./news.ts";
import { waitForGit, watchFiles } from "./watch-files.ts";

/** The author is who waits: what they write themselves does not count. */
export interface WaitInput extends Omit<WriterInput, "run"> {
  /** Only threads on this document or folder. */
  document?: string;
  /** Only this thread. */
  thread?: string;
  /** In seconds. By default there is no limit; 0 looks once. */
  timeout?: number;
  /** The cursor of an earlier result. Without it, only what is written from now on is new. */
  after?: string;
  /** The most events to give. The cursor leads to the rest. */
  limit?: number;
}

export interface WaitResult {
  events: NewEvent[];
  /** For `after` in the next call. It moves past the events that were given and no others. */
  cursor: string;
  timedOut: boolean;
  /** Whether `limit` held events back. */
  more: boolean;
}

export const WAIT_FIELDS: Fields<WaitInput> = {
  document: { type: "string", aliases: ["file"], describe: "Only threads on this document or folder" },
  thread: { type: "string", describe: "Only this thread" },
  timeout: { type: "number", describe: "Give up after this many seconds; 0 checks once without waiting" },
  after: { type: "string", describe: "The cursor of the last result, so that nothing since then is missed" },
  limit: { type: "number", describe: "Give at most this many events; the cursor leads to the rest" },
  authorId: { type: "string", describe: "Wait as this id, whose own events do not count; needs --author-name" },
  authorName: { type: "string", describe: "Wait under this name; needs --author-id" },
};

/** A file system that sends no events, as network ones do, delays the answer by no more than this. */
const LOOK_ANYWAY_MS = 5000;

/** Resolves when someone else has written, or at the timeout. Rejects with the signal's reason if that comes first. */
export async function wait(workspace: Workspace, input: unknown, signal?: AbortSignal): Promise<WaitResult> {
  try {
    return await waitFor(workspace, validateInput(WAIT_FIELDS, input), signal);
  } catch (error) {
    throw signal?.aborted ? signal.reason : toMarginError(error);
  }
}

async function waitFor(workspace: Workspace, input: WaitInput, signal: AbortSignal | undefined): Promise<WaitResult> {
  const { stateDir } = workspace;
  const { document, thread, after, timeout = Infinity, limit = Infinity } = input;
  if (after !== undefined && !isCursor(after))
    throw invalidInput(`'${after}' is not a cursor`, "Give the cursor of an earlier wait, or leave --after out.");
  if (limit < 1) throw invalidInput("'limit' must be at least 1");
  const deadline = performance.now() + timeout * 1000;
  const view = new View(workspace);
  const seen = (after === undefined ? undefined : loadCursor(stateDir, after)) ?? (await startAfresh(view, after));
  const [settings, { branch }] = await Promise.all([readSettings(workspace), view.head()]);
  const self = await resolveAuthor(workspace, input, async () => settings);
  const upstream = settings.get(`branch.${branch}.merge`)?.replace(/^refs\/heads\//, "");
  const interest: Interest = {
    self,
    branches: branch === undefined ? [] : [branch, upstream ?? branch],
    scope: document === undefined ? undefined : await resolveScope(view, document),
    thread: thread === undefined ? undefined : (await view.find(thread)).thread.id,
  };

  let news = await findNews(view, seen.all, interest);
  if (news.length === 0 && timeout > 0) {
    // The first look has given the warnings.
    const quiet = { ...workspace, warn: (): void => {} };
    const look = (wanted: Interest): Promise<NewEvent[]> =>
      findNews(new View(quiet, workTreeSnapshot(quiet, view.snapshot.named)), seen.all, wanted);
    news = await lookUntil(workspace, () => look(interest), deadline, signal);
    // An agent with no identity of its own shares the user's, and would never learn why it misses what they write.
    if (news.length === 0 && after === undefined) {
      const unheard = await look({ ...interest, self: undefined });
      if (unheard.some(({ author }) => author.id === self.id)) workspace.warn(ownEventsHint(self));
    }
  }
  signal?.throwIfAborted();
  const events = news.slice(0, limit);
  const cursor = saveCursor(stateDir, { start: seen.start, ids: [...seen.ids, ...events.map(({ id }) => id)] });
  return { events, cursor, timedOut: events.length === 0, more: events.length < news.length };
}

function ownEventsHint({ id }: Author): Warning {
  const advice = "To wait as someone else, set MARGIN_AUTHOR_ID and MARGIN_AUTHOR_NAME.";
  return { level: "hint", message: `What ${id} wrote meanwhile counts as your own. ${advice}` };
}

/** Where a cursor has been lost, everything is new: better to hear a comment twice than never. */
async function startAfresh(
  view: View,
  lost: string | undefined,
): Promise<{ start: string; ids: string[]; all: Set<string> }> {
  const { stateDir, warn } = view.workspace;
  if (lost !== undefined)
    warn({ level: "warning", message: `cursor ${lost} is not known here, so every event counts as new` });
  const ids = lost === undefined ? await allEventIds(view) : [];
  return { start: saveStart(stateDir, ids), ids: [], all: new Set(ids) };
}

async function lookUntil(
  workspace: Workspace,
  look: () => Promise<NewEvent[]>,
  deadline: number,
  signal: AbortSignal | undefined,
): Promise<NewEvent[]> {
  const isOver = (): boolean => signal?.aborted === true || performance.now() >= deadline;
  let wake = (): void => {};
  const onHint = (): void => wake();
  const watcher = await watchFiles(workspace, onHint);
  signal?.addEventListener("abort", onHint);
  try {
    for (;;) {
      // Armed before the look, so that a hint which comes during it is kept.
      const woken = new Promise<void>((resolve) => {
        wake = resolve;
      });
      await waitForGit(workspace, isOver);
      const news = await look();
      if (news.length > 0 || isOver()) return news;
      const timer = setTimeout(wake, Math.min(LOOK_ANYWAY_MS, deadline - performance.now()));
      await woken;
      clearTimeout(timer);
    }
  } finally {
    signal?.removeEventListener("abort", onHint);
    await watcher.close();
  }
}

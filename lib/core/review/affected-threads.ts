import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { isVisible, type Thread } from "../../model/thread.ts";
import type { Reading } from "../live/changes.ts";
import type { FileDiff } from "../read/branch-diff.ts";
import type { Summary } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import { namedDocument, placeById } from "../tracking/placing.ts";
import { threadsBesideBoth } from "./before-branch.ts";
import type { Subject } from "./subject.ts";

/** The texts that a log's threads were placed on. Null if a thread names none, or if reading the log gives a warning. */
type Texts = [document: string, blob: string][] | null;

const TEXTS: Summary<Texts> = {
  name: "texts",
  of(log): Texts {
    const texts = new Map<string, [string, string]>();
    for (const { placement } of log.threads().filter(isVisible)) {
      if (placement?.document === WHOLE_BRANCH) continue;
      if (placement?.anchor.blob === undefined) return null;
      texts.set(placement.anchor.blob + placement.document, [placement.document, placement.anchor.blob]);
    }
    return log.warnings.length > 0 ? null : [...texts.values()];
  },
};

/** The base's reading and the branch's, of only those threads whose events or document may differ. */
export async function readAffected(
  base: View,
  subject: Subject,
  files: readonly FileDiff[],
): Promise<[before: Reading, after: Reading]> {
  const { view } = subject;
  const same = await base.logs.borrowFrom(view.logs);
  const [old, current] = await (view.isSide()
    ? threadsBesideBoth(base, subject)
    : threadsInQuestion(base, view, same, files));
  const paths = new Set(files.map(({ path }) => path));
  // Git reads the base's versions of the edited documents while the branch's threads are placed.
  const edited = new Set(old.map(namedDocument).filter((path) => paths.has(path)));
  const [, after] = await Promise.all([base.snapshot.readDocuments(edited), placeById(view, current)]);
  const affected: Thread[] = [];
  for (const thread of old) {
    const now = after.get(thread.id);
    const isOnSameFile =
      now?.document === namedDocument(thread) && !paths.has(now.document) && now.location?.state !== "orphaned";
    if (isOnSameFile && (now.thread === thread || historyOf(now.thread) === historyOf(thread))) after.delete(thread.id);
    else affected.push(thread);
  }
  return [await placeById(base, affected), after];
}

function historyOf({ events }: Thread): string {
  return events.map((event) => `${event.id} ${"origin" in event ? event.origin?.version : undefined}`).join();
}

/** Leaves a log unread if the branch changed neither it nor its documents, and those are as they were commented on. */
async function threadsInQuestion(
  base: View,
  branch: View,
  same: ReadonlySet<string>,
  files: readonly FileDiff[],
): Promise<[base: Thread[], branch: Thread[]]> {
  const changed = new Set(files.flatMap(({ path, oldPath }) => [path, oldPath]));
  const texts = await branch.logs.summarize(TEXTS);
  const isUntouched = (log: string): boolean | undefined =>
    same.has(log) &&
    texts.get(log)?.every(([path, blob]) => !changed.has(path) && base.snapshot.blobAt?.(path) === blob);
  const read = (view: View): Promise<Thread[]> => view.threads(view.logs.paths().filter((log) => !isUntouched(log)));
  const [old, current] = await Promise.all([read(base), read(branch)]);
  // On one side, all that there is of a thread can be in a log that was left unread.
  const complete = async (view: View, own: Thread[], others: readonly Thread[]): Promise<Thread[]> => {
    const ids = new Set(own.map(({ id }) => id));
    return own.concat(await view.threadsAmong(new Set(others.map(({ id }) => id).filter((id) => !ids.has(id)))));
  };
  return Promise.all([complete(base, old, current), complete(branch, current, old)]);
}

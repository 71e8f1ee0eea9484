import { repositoriesAbove } from "../../git/unignored.ts";
import type { Thread } from "../../model/thread.ts";
import { spellingsOf } from "../../store/files.ts";
import { findDocument, findFolder, noSuchDocument } from "../read/document-name.ts";
import type { View } from "../read/view.ts";
import { formerPaths, movesOf } from "../tracking/move-history.ts";
import { newcomersTo, versionsByLog } from "../tracking/versions-by-log.ts";

/** The part of the repository that a user asked about. */
export interface Scope {
  /** At least the logs that hold its threads; undefined for all. */
  logs: string[] | undefined;
  /** False for a thread that is sure to be elsewhere, which spares finding its place. */
  mayInclude?(thread: Thread): boolean;
  /** Whether a thread that is now on this document belongs to it. */
  includes(document: string): boolean;
}

/** `name` is a folder or a document, which may be gone if it still has threads. */
export async function resolveScope(view: View, name: string): Promise<Scope> {
  const [byLog, moves] = await Promise.all([versionsByLog(view), movesOf(view)]);
  const namesOf = (path: string): Set<string> => new Set([path, ...formerPaths(moves, path)].flatMap(spellingsOf));
  const logsAbout = (path: string): string[] => {
    const names = namesOf(path);
    return byLog.filter((entry) => entry[1].some((version) => names.has(version[0]))).map(([log]) => log);
  };

  const heldThreads = (path: string): boolean =>
    byLog.some(([, versions]) => versions.some(([document]) => document.startsWith(`${path}/`)));
  const folder = findFolder(view, name, heldThreads);
  if (folder !== undefined)
    return { logs: undefined, includes: (document) => folder === "" || `${document}/`.startsWith(`${folder}/`) };

  // A file that exists wins over the name of one that did.
  const path =
    findDocument(view, name, (path) => view.snapshot.kindOf(path) === "file") ??
    findDocument(view, name, (path) => logsAbout(path).length > 0);
  if (path === undefined) throw noSuchDocument(name);
  const inner = repositoriesAbove(view.workspace.root, path).at(-1);
  if (inner !== undefined)
    view.workspace.warn({
      level: "hint",
      message: `'${path}' belongs to the repository in '${inner}', which keeps comments of its own.`,
    });
  const text = (await view.document(path))?.text;
  const own = logsAbout(path);
  const others = byLog.map(([log]) => log).filter((log) => !own.includes(log));
  const [names, newcomers] = [namesOf(path), text && (await newcomersTo(view, text, others))];
  return {
    logs: [...own, ...(newcomers?.logs ?? [])],
    mayInclude: ({ log, placement }) =>
      !placement ||
      !newcomers ||
      own.includes(log) ||
      names.has(placement.document) ||
      newcomers.includes(placement.anchor),
    includes: (document) => spellingsOf(path).includes(document),
  };
}

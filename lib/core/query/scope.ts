import { likeness, sketchOf } from "../../anchor/document/sketch.ts";
import { repositoriesAbove } from "../../git/unignored.ts";
import { spellingsOf } from "../../store/files.ts";
import { findDocument, findFolder, noSuchDocument } from "../read/document-name.ts";
import type { View } from "../read/view.ts";
import { SAME_DOCUMENT } from "../tracking/lookalikes.ts";
import { formerPaths, movesOf } from "../tracking/move-history.ts";
import { logsQuoting, type Version, versionsByLog } from "../tracking/versions-by-log.ts";

/** The part of the repository that a user asked about. */
export interface Scope {
  /** At least the logs that hold its threads; undefined for all. */
  logs: string[] | undefined;
  /** Whether a thread that is now on this document belongs to it. */
  includes(document: string): boolean;
}

/** `name` is a folder or a document, which may be gone if it still has threads. */
export async function resolveScope(view: View, name: string): Promise<Scope> {
  const [byLog, moves] = await Promise.all([versionsByLog(view), movesOf(view)]);
  const logsAbout = (path: string, sketch?: string): string[] => {
    const names = new Set([path, ...formerPaths(moves, path)].flatMap(spellingsOf));
    const mayBeIt = (version: Version): boolean =>
      names.has(version[0]) || (sketch !== undefined && likeness(sketch, version[1]) >= SAME_DOCUMENT);
    return byLog.filter((entry) => entry[1].some(mayBeIt)).map(([log]) => log);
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
  const quoting = text ? await logsQuoting(view, text) : [];
  return {
    logs: [...new Set([...logsAbout(path, text && sketchOf(text)), ...quoting])],
    includes: (document) => spellingsOf(path).includes(document),
  };
}

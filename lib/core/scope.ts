import { findDocument, findFolder, noSuchDocument } from "./document-name.ts";
import type { View } from "./view.ts";

/** The part of the repository that a user asked about. */
export interface Scope {
  /** At least the logs that hold its threads. */
  logs: string[];
  /** Whether a thread that is now on this document belongs to it. */
  includes(document: string): boolean;
}

/** `name` is a folder, a document, or a document that is gone and still has threads. */
export async function resolveScope(view: View, name: string): Promise<Scope> {
  const documentsByLog = await view.documentsByLog();
  const logsWhere = (test: (path: string) => boolean): string[] =>
    [...documentsByLog].filter(([, paths]) => paths.some(test)).map(([log]) => log);

  const hasThreads = (path: string): boolean => logsWhere((other) => other === path).length > 0;
  const path = findDocument(view, name, (path) => view.snapshot.kindOf(path) === "file" || hasThreads(path));
  const folder = path === undefined ? findFolder(view, name) : undefined;
  if (path === undefined && folder === undefined) throw noSuchDocument(name);
  const includes = (document: string): boolean =>
    folder === undefined ? document === path : folder === "" || document.startsWith(`${folder}/`);
  return { logs: logsWhere(includes), includes };
}

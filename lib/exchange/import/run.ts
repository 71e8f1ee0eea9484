import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { toList } from "../../core/fields.ts";
import { isTooLarge, toDocument } from "../../core/read/document.ts";
import { findInside } from "../../core/read/work-tree-snapshot.ts";
import type { Workspace } from "../../core/workspace.ts";
import { Draft } from "../../core/write/draft.ts";
import { listIndex, listUntracked } from "../../git/objects.ts";
import { pathWithin, realPathIfPresent } from "../../store/files.ts";
import { Commits } from "../common/commits.ts";
import { DocumentMap } from "./documents.ts";
import { readSource, recognise } from "./formats.ts";
import { Ledger } from "./ledger.ts";
import { Merge } from "./merge.ts";
import { readInput } from "./read-file.ts";
import type { ImportInput, ImportResult } from "./request.ts";
import { Tally } from "./tally.ts";

export async function runImport(
  given: Draft,
  { file, from, map, document, dryRun = false }: ImportInput,
): Promise<ImportResult> {
  const { workspace } = given;
  // A dry run plans on a draft that nobody commits.
  const draft = dryRun ? new Draft(workspace) : given;
  const [indexed, untracked, ledger] = await Promise.all([
    listIndex(workspace.git),
    listUntracked(workspace.git),
    Ledger.read(draft),
  ]);
  const files = [...indexed.map(({ path }) => path), ...untracked];
  const commits = new Commits(draft);
  const documents = new DocumentMap(draft, commits, files, toList(map), document);
  const result: ImportResult = {
    imported: 0,
    alreadyPresent: 0,
    orphaned: 0,
    skipped: 0,
    updated: 0,
    dryRun,
    files: [],
    problems: [],
  };

  for (const name of toList(file)) {
    const input = await readInput(workspace, name);
    const format = from ?? recognise(input);
    result.files.push(format ? { file: name, format } : { file: name });
    if (!format) continue;
    const source = await readSource(format, input, {
      sourcePath: pathWithin(workspace.root, resolve(workspace.cwd, name)),
      files,
      readText: (path) => readText(workspace, path),
      isHere: (root) => documents.mapped(root) !== undefined || isCheckoutOf(workspace, root),
    });
    await new Merge({ draft, ledger, documents, commits }, format, new Tally(result, name)).run(source);
  }
  return result;
}

function readText({ root }: Workspace, path: string): string | undefined {
  const found = findInside(root, path);
  if (!found?.stats.isFile() || isTooLarge(found.stats.size)) return undefined;
  return toDocument(path, readFileSync(found.realPath)).text?.source;
}

/** This work tree, or the main one of its repository. */
function isCheckoutOf({ root, commonDir }: Workspace, folder: string): boolean {
  const realPath = folder.includes("\0") ? undefined : realPathIfPresent(folder);
  return realPath === root || realPath === dirname(commonDir);
}

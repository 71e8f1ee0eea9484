import { existsSync } from "node:fs";
import { join } from "node:path";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { blobIdOf, readBlobs, sizesOfBlobs } from "../../git/objects.ts";
import { groupBy } from "../../model/collections.ts";
import type { Placement } from "../../model/thread.ts";
import { isKept, readKept } from "../../store/kept-versions.ts";
import { CACHES, MAX_ITEMS } from "../caches.ts";
import { isTooLarge, toDocument } from "../read/document.ts";
import type { Workspace } from "../workspace.ts";

/** A name, whether git had it, and whether its object was loose then. */
type Presence = [name: string, [isPresent: boolean, isLoose: boolean]];

/** Where git may have the text that an anchor was made on. One that was committed with CRLF or a BOM has another id. */
export function namesOf({ document, anchor: { blob, commit } }: Placement): string[] {
  if (blob === undefined) return [];
  return commit === undefined ? [blob] : [blob, `${commit}:${document}`];
}

/** For each placement whose version is at hand, the text that it was made on: undefined if that proves to be another. */
export async function readOldVersions(
  workspace: Workspace,
  placements: readonly Placement[],
): Promise<Map<Placement, DocumentText | undefined>> {
  const kept = new Map<string, Buffer>();
  for (const blob of new Set(placements.flatMap(({ anchor }) => anchor.blob ?? []))) {
    const bytes = readKept(workspace.commonDir, blob);
    if (bytes && blobIdOf(bytes) === blob) kept.set(blob, bytes);
  }
  const others = placements.filter(({ anchor }) => !kept.has(anchor.blob ?? ""));
  const present = await findPresent(workspace, others.flatMap(namesOf));
  const nameOf = (placement: Placement): string =>
    namesOf(placement).find((name) => kept.has(name) || present.has(name)) ?? "";
  const names = placements.map(nameOf);
  const fromGit = await readBlobs(
    workspace.git,
    names.map((name) => (kept.has(name) ? "" : name)),
  );
  const blobs = names.map((name, index) => kept.get(name) ?? fromGit[index]);
  const texts = new Map<string, DocumentText | undefined>();
  const versions = new Map<Placement, DocumentText | undefined>();
  for (const [index, placement] of placements.entries()) {
    const [key, bytes] = [`${names[index]} ${placement.document}`, blobs[index]];
    if (bytes && !texts.has(key)) texts.set(key, toDocument(placement.document, bytes).text);
    // A comment on uncommitted text names a commit that holds other text.
    if (names[index])
      versions.set(placement, texts.get(key)?.blob === placement.anchor.blob ? texts.get(key) : undefined);
  }
  return versions;
}

/**
 * Gives a way to ask whether the clone has each of some versions, which go by the `namesOf` a placement. An answer that
 * used history holds only while that stays the same.
 */
export async function findAtHand(
  workspace: Workspace,
  versions: readonly (readonly string[])[],
): Promise<(names: readonly string[]) => boolean> {
  const blobs = new Set(versions.flatMap(([name]) => (name === undefined || name.includes(":") ? [] : name)));
  const kept = new Set([...blobs].filter((blob) => isKept(workspace.commonDir, blob)));
  const present = await findPresent(workspace, versions.filter(([name = ""]) => !kept.has(name)).flat());
  return (names) => names.some((name) => kept.has(name) || present.has(name));
}

/** Those blobs, named by id or as `COMMIT:path`, that git has. It is asked only about what may have come or gone. */
async function findPresent(workspace: Workspace, wanted: readonly string[]): Promise<Set<string>> {
  const { git, cache, commonDir } = workspace;
  const names = [...new Set(wanted)];
  if (names.length === 0) return new Set();
  const slot = CACHES.objects(workspace);
  const known = new Map(cache.read<Presence[]>(slot));
  const isLoose = (id: string): boolean => existsSync(join(commonDir, "objects", id.slice(0, 2), id.slice(2)));
  const byObject = groupBy(names, (name) => name.split(":")[0] ?? "");
  const loose = new Set([...byObject].flatMap(([id, own]) => (isLoose(id) ? own : [])));
  const doubtful = names.filter((name) => known.get(name)?.[1] !== loose.has(name));
  const sizes = await sizesOfBlobs(git, doubtful);
  for (const name of doubtful) known.set(name, [!isTooLarge(sizes.get(name) ?? Infinity), loose.has(name)]);
  if (doubtful.length > 0) cache.write(slot, [...known].slice(-MAX_ITEMS));
  return new Set(names.filter((name) => known.get(name)?.[0]));
}

export function placementsOf(items: readonly { placement: Placement }[]): Placement[] {
  return items.map(({ placement }) => placement);
}

import { existsSync } from "node:fs";
import { join } from "node:path";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import { readBlobs, sizesOfBlobs } from "../../git/objects.ts";
import type { Placement } from "../../model/thread.ts";
import { CACHES, MAX_ITEMS } from "../caches.ts";
import { isTooLarge, toDocument } from "../read/document.ts";
import type { Workspace } from "../workspace.ts";

/** A name, whether git had it, and whether its object was loose then. */
type Presence = [name: string, [isPresent: boolean, isLoose: boolean]];

/** Where git may have the text that an anchor was made on. One that was committed with CRLF or a BOM has another id. */
function namesOf({ document, anchor: { blob, commit } }: Placement): string[] {
  if (blob === undefined) return [];
  return commit === undefined ? [blob] : [blob, `${commit}:${document}`];
}

/** The text that each placement was made on, where this clone has it. */
export async function readOldVersions(
  workspace: Workspace,
  placements: readonly Placement[],
): Promise<Map<Placement, DocumentText | undefined>> {
  const present = await findPresent(workspace, placements.flatMap(namesOf));
  const nameOf = (placement: Placement): string => namesOf(placement).find((name) => present.has(name)) ?? "";
  const blobs = await readBlobs(workspace.git, placements.map(nameOf));
  const texts = new Map<string, DocumentText | undefined>();
  return new Map(
    placements.map((placement, index) => {
      const [key, bytes] = [`${nameOf(placement)} ${placement.document}`, blobs[index]];
      if (bytes && !texts.has(key)) texts.set(key, toDocument(placement.document, bytes).text);
      // A comment on uncommitted text names a commit that holds other text.
      return [placement, texts.get(key)?.blob === placement.anchor.blob ? texts.get(key) : undefined];
    }),
  );
}

/** Those placements for which git has something to offer. An answer that used history holds only while this does. */
export async function withHistory(workspace: Workspace, placements: readonly Placement[]): Promise<Set<Placement>> {
  const present = await findPresent(workspace, placements.flatMap(namesOf));
  return new Set(placements.filter((placement) => namesOf(placement).some((name) => present.has(name))));
}

/** Asks git only about names whose objects may have come or gone since it was last asked. */
async function findPresent(workspace: Workspace, wanted: readonly string[]): Promise<Set<string>> {
  const { git, cache, commonDir } = workspace;
  const names = [...new Set(wanted)];
  if (names.length === 0) return new Set();
  const slot = CACHES.objects(workspace);
  const known = new Map(cache.read<Presence[]>(slot));
  const isLoose = (name: string): boolean =>
    existsSync(join(commonDir, "objects", name.slice(0, 2), name.slice(2).split(":")[0] ?? ""));
  const loose = new Set(names.filter(isLoose));
  const doubtful = names.filter((name) => known.get(name)?.[1] !== loose.has(name));
  const sizes = await sizesOfBlobs(git, doubtful);
  for (const name of doubtful) known.set(name, [!isTooLarge(sizes.get(name) ?? Infinity), loose.has(name)]);
  if (doubtful.length > 0) cache.write(slot, [...known].slice(-MAX_ITEMS));
  return new Set(names.filter((name) => known.get(name)?.[0]));
}

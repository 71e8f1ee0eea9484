// What must hold once everyone has shared everything.
import { cpSync, existsSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { check } from "../../../lib/core/operations/check.ts";
import type { Comment } from "../../../lib/index.ts";
import type { Place } from "../place.ts";
import { tally } from "../totals.ts";
import type { World } from "./world.ts";

export async function checkEnding(fresh: Place, world: World): Promise<void> {
  const { people, bodies, faults } = world;
  const listAll = (): Promise<Comment[][]> => Promise.all(people.map(({ clone }) => clone.comments()));
  const listings = await listAll();
  // A shallow clone lacks the old versions that help to place a comment, so only its words are compared.
  for (const comments of [...listings, await fresh.comments()]) faults.push(...findMissing(comments, bodies));
  const { findings } = await fresh.run(check, {});
  faults.push(...findings.filter(({ level }) => level === "error").map(({ message }) => message));
  if (areEqual(listings)) return;

  // A clone that never had a rewritten commit may fail to find a passage that the others find. Nothing else may differ,
  // and that must end when it is given their history.
  for (const { id } of listings[0] ?? []) {
    const copies = listings.flatMap((comments) => comments.filter((one) => one.id === id));
    if (areEqual(copies)) continue;
    if (differOnlyByOrphans(copies, listings)) tally(world, "comments that a clone needed more history to place");
    else faults.push(`the clones disagree: ${JSON.stringify(copies)}`);
  }
  for (const from of people) for (const to of people) if (from !== to) giveHistory(from.clone, to.clone);
  if (!areEqual(await listAll())) faults.push("with the same history, the clones list other threads");
}

/** `bodies` has, for each acknowledged comment and reply, the bodies that it has been given. */
export function findMissing(comments: readonly Comment[], bodies: ReadonlyMap<string, string[]>): string[] {
  const listed = new Map(comments.map(({ id, body }) => [id, body]));
  const lost = [...bodies].filter(
    ([id, given]) => !given.slice(given.length > 1 ? 1 : 0).includes(listed.get(id) ?? ""),
  );
  return [
    ...lost.map(([id]) => `${id} is lost, or lacks its edit`),
    ...(comments.length === bodies.size ? [] : [`${comments.length} are listed of ${bodies.size}`]),
  ];
}

function areEqual(values: readonly unknown[]): boolean {
  return values.every((value) => isDeepStrictEqual(value, values[0]));
}

/** `copies` has one comment from each of `listings`. A reply stands where its thread does. */
function differOnlyByOrphans(copies: readonly Comment[], listings: readonly Comment[][]): boolean {
  const placed = copies.filter(
    ({ id, parentId = id }, index) =>
      listings[index]?.find((one) => one.id === parentId)?.location?.state !== "orphaned",
  );
  return areEqual(placed) && areEqual(copies.map((one) => ({ ...one, documentId: "", location: null })));
}

/** Every commit that `from` ever had checked out or fetched, and the versions that margin kept there. */
function giveHistory(from: Place, to: Place): void {
  from.git("pack-objects", "--quiet", "--all", "--reflog", to.path(".git/objects/pack/pack"));
  const kept = ".git/margin-versions";
  if (existsSync(from.path(kept))) cpSync(from.path(kept), to.path(kept), { recursive: true });
}

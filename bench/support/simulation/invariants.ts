// What must hold after every step.
import { check } from "../../../lib/core/operations/check.ts";
import { recover } from "../../../lib/core/operations/recover.ts";
import { tally } from "../totals.ts";
import { branchOf, codeIn, expectCode, type Person, readThreads, type World } from "./world.ts";

/** No code is on a branch that its author did not put there, and none is missing. */
export function checkCode(person: Person, world: World): void {
  const { remote, topics } = world;
  const onMain = codeIn(remote, "main");
  for (const topic of topics) {
    expectCode(world, "the remote's main", onMain, topic, topic.isLanded ? topic.code : new Set());
    if (!topic.isLanded) expectCode(world, "the remote", codeIn(remote, topic.name), topic, topic.published);
  }
  const here = codeIn(person.clone, branchOf(person));
  if (person.topic) expectCode(world, `${person.name}'s branch`, here, person.topic, person.topic.code);
  const isInPlace = (piece: string): boolean =>
    onMain.includes(piece) || piece.startsWith("amended.") || piece.startsWith(`${branchOf(person)}.`);
  for (const piece of here.filter((one) => !isInPlace(one))) world.faults.push(`${person.name} has ${piece}`);
}

/** Whatever someone has seen on a branch is listed there still, or else `check` reports it and `recover` offers it. */
export async function checkComments(person: Person, world: World, written: readonly string[]): Promise<void> {
  const { clone, name } = person;
  const listed = new Set(
    (await readThreads(clone))
      .flatMap(({ root, replies }) => [root ?? [], replies].flat())
      .map(({ event }) => event.id),
  );
  const seen = new Set([...(person.seen.get(branchOf(person)) ?? []), ...written, ...listed]);
  person.seen.set(branchOf(person), seen);
  const missing = [...seen].filter((id) => !listed.has(id));
  if (missing.length === 0) return;
  tally(world, "steps with comments dropped");
  const [{ findings }, { events }] = [await clone.run(check, {}), await clone.run(recover, { dryRun: true })];
  if (!findings.some(({ code }) => code === "dropped-event")) world.faults.push(`${name} is not told of ${missing}`);
  const lost = missing.filter((id) => !events.some((event) => event.id === id));
  if (lost.length > 0) world.faults.push(`${name} cannot recover ${lost}`);
}

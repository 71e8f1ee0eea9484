import { compare } from "../../text/compare.ts";
import { firstIndex } from "../../text/offsets.ts";
import { closerOf, ELIDED, isElided, openerOf } from "../document/outline.ts";
import { depthOf, isSetApart, isUnique, keyOf, type Print, textAndDepthOf, type Units } from "../document/units.ts";

/** A run of equal units with this many characters is the same text even if it moved. `return null;` is too short. */
const DISTINCTIVE_RUN = 24;
/** Between two paired units, no more than this many are compared for repeated lines. */
const MOST_COMPARED = 2000;
/** Two runs claim the unit, as when one of several identical rows was added or removed. */
const CONTESTED = -1;

type Pair = [old: number, now: number];
/** Whether a run that grows in the direction `step` may take in two equal units. */
type Crossing = (old: number, now: number, step: number) => boolean;

/**
 * Which units of an old version, or of an outline of one, stand unchanged in the present text, moved or not. As in
 * Heckel's diff, a unit that occurs once in each is the same unit, and so are the equal ones next to it. The surest
 * evidence goes first, so that a `}` stays with the block that it closes.
 */
export class Pairing {
  readonly #old: readonly Print[];
  readonly #now: Units;
  readonly #forward = new Map<number, number>();
  readonly #backward = new Map<number, number>();

  constructor(old: readonly Print[], now: Units) {
    this.#old = old;
    this.#now = now;
    this.#pairUnique();
    const isBound: Crossing = (_from, to, step) => this.#isBound(step > 0 ? to : to + 1);
    const mayFollow: Crossing = (from, to, step) => step > 0 || !this.#closesOtherBlock(from, to);
    this.#spread((from, to, step) => this.#isLevel(from, to) && isBound(from, to, step));
    this.#spread((from, to, step) => this.#isLevel(from, to) && mayFollow(from, to, step));
    this.#spread(isBound);
    this.#pairRepeated();
    this.#spread(mayFollow);
    this.#contestRepeats();
  }

  /** What an old unit is now, if it did not change. */
  partner(old: number): number | undefined {
    const now = this.#forward.get(old) ?? CONTESTED;
    return this.#backward.get(now) === old ? now : undefined;
  }

  /** What a present unit was, if it did not change. */
  origin(now: number): number | undefined {
    const old = this.#backward.get(now) ?? CONTESTED;
    return this.#forward.get(old) === now ? old : undefined;
  }

  /** Whether an old unit is one of several identical ones that cannot be told apart. */
  isContested(old: number): boolean {
    return this.#forward.has(old) && this.partner(old) === undefined;
  }

  /** Whether a present unit is not known to have been there before. */
  isNew(now: number): boolean {
    return !this.#backward.has(now);
  }

  /** The unchanged old unit that is next to `from` in a direction, with what it is now. */
  nearest(from: number, step: 1 | -1): Pair | undefined {
    for (let old = from + step; old >= 0 && old < this.#old.length; old += step) {
      const now = this.partner(old);
      if (now !== undefined) return [old, now];
    }
    return undefined;
  }

  #pairUnique(): void {
    const seeds: Pair[] = [];
    for (const [old, print] of this.#old.entries()) {
      const now = !isElided(print) && isUnique(print) ? this.#now.only(print) : undefined;
      if (now !== undefined) seeds.push([old, now]);
    }
    const isEdge = ([, now]: Pair): boolean => now === 0 || now === this.#now.prints.length - 1;
    const ordered = longestInOrder(seeds.filter((seed) => !isEdge(seed)));
    for (const seed of seeds)
      if (isEdge(seed) || (ordered.size > 1 && ordered.has(seed)) || this.#isDistinctive(seed)) this.#claim(...seed);
  }

  #isDistinctive([old, now]: Pair): boolean {
    let size = this.#now.textOf(now).length;
    for (const step of [1, -1]) {
      for (let at = step; size < DISTINCTIVE_RUN && this.#agree(old + at, now + at); at += step)
        size += this.#now.textOf(now + at).length;
    }
    return size >= DISTINCTIVE_RUN;
  }

  /** Pairs the equal units next to paired ones, as far as `mayCross` lets it. */
  #spread(mayCross: Crossing): void {
    this.#pairClosers();
    const claims: Pair[] = [];
    for (const [from, to] of this.#forward) {
      if (this.partner(from) !== to) continue;
      for (const step of [1, -1]) {
        for (let at = step; this.#areFree(from + at, to + at) && mayCross(from + at, to + at, step); at += step)
          claims.push([from + at, to + at]);
      }
    }
    for (const claim of claims) this.#claim(...claim);
  }

  /** The lines that close the blocks of two paired lines are a pair, whatever became of the lines between. */
  #pairClosers(): void {
    for (const [from, to] of this.#forward) {
      const old = closerOf(this.#old, from);
      const now = old === undefined || this.#forward.has(old) ? undefined : closerOf(this.#now.prints, to);
      if (old === undefined || now === undefined || this.partner(from) !== to) continue;
      if (this.#areFree(old, now) && this.#now.closes(now)) this.#claim(old, now);
    }
  }

  /** What is left between two paired units is compared as any diff would. */
  #pairRepeated(): void {
    const stretch = (from: number, to: number): number[] =>
      Array.from({ length: to - from - 1 }, (_, n) => from + 1 + n);
    for (let above = this.nearest(-1, 1), below: Pair | undefined; above; above = below) {
      below = this.nearest(above[0], 1);
      const sizes = below ? [below[0] - above[0], below[1] - above[1]] : [0];
      if (!below || Math.min(...sizes) <= 1 || Math.max(...sizes) > MOST_COMPARED) continue;
      const [olds, news] = [stretch(above[0], below[0]), stretch(above[1], below[1])];
      if (olds.some((old) => isElided(this.#old[old]) || this.#forward.has(old))) continue;
      // A comparison takes quadratic time in what the two sides do not share, so that is left out.
      const runs = compare(
        alsoIn(olds, this.#old, news, this.#now.prints),
        alsoIn(news, this.#now.prints, olds, this.#old).filter(({ unit }) => this.isNew(unit)),
        ({ print }) => String(textAndDepthOf(print)),
      );
      for (const { before, after } of runs.filter(({ isKept }) => isKept))
        for (const [index, { unit }] of before.entries()) this.#claim(unit, after[index]?.unit ?? CONTESTED);
    }
  }

  /** Where a row of identical units has only grown or shrunk, there is no telling which is which. */
  #contestRepeats(): void {
    const endOfRow = (prints: readonly Print[], first: number): number => {
      let end = first + 1;
      while (end < prints.length && textAndDepthOf(prints[end]) === textAndDepthOf(prints[first])) end++;
      return end;
    };
    for (const [above, top] of this.#forward) {
      if (!this.#agree(above + 1, top + 1) || this.#old[above] === this.#old[above + 1]) continue;
      const [below, bottom] = [endOfRow(this.#old, above + 1), endOfRow(this.#now.prints, top + 1)];
      if (below - above === bottom - top || this.partner(below) !== bottom) continue;
      for (let old = above + 1; old < below; old++) this.#forward.set(old, CONTESTED);
    }
  }

  /** Whether a present unit goes with the one before it, so that an edit is unlikely to begin or end between them. */
  #isBound(now: number): boolean {
    const [previous = 0, print = 0] = [this.#now.prints[now - 1], this.#now.prints[now]];
    if (this.#now.closes(now)) return true;
    return !isSetApart(print) && depthOf(print) >= depthOf(previous) && !this.#now.closes(now - 1);
  }

  /** Whether an old unit closed a block that is gone. An equal line in the present text then closes some other block. */
  #closesOtherBlock(old: number, now: number): boolean {
    const opener = this.#now.closes(now) ? openerOf(this.#old, old) : undefined;
    if (opener === undefined) return false;
    const [last = -1, partner = now] = this.nearest(old, -1) ?? [];
    if (last >= opener) return false;
    return isUnique(this.#old[opener] ?? 0) || (partner < now && partner >= (openerOf(this.#now.prints, now) ?? now));
  }

  #isLevel(old: number, now: number): boolean {
    return depthOf(this.#old[old] ?? 0) === depthOf(this.#now.prints[now] ?? 0);
  }

  #agree(old: number, now: number): boolean {
    const [one = ELIDED, other = ELIDED] = [this.#old[old], this.#now.prints[now]];
    return !isElided(one) && keyOf(one) === keyOf(other);
  }

  #areFree(old: number, now: number): boolean {
    return this.#agree(old, now) && !this.#forward.has(old) && !this.#backward.has(now);
  }

  #claim(old: number, now: number): void {
    this.#forward.set(old, (this.#forward.get(old) ?? now) === now ? now : CONTESTED);
    this.#backward.set(now, (this.#backward.get(now) ?? old) === old ? old : CONTESTED);
  }
}

/** Those of some units whose text is, at the same depth, among some others. */
function alsoIn(
  units: readonly number[],
  prints: readonly Print[],
  others: readonly number[],
  otherPrints: readonly Print[],
): { unit: number; print: Print }[] {
  const known = new Set(others.map((unit) => textAndDepthOf(otherPrints[unit])));
  return units
    .map((unit) => ({ unit, print: prints[unit] ?? 0 }))
    .filter(({ print }) => known.has(textAndDepthOf(print)));
}

/** The most pairs that are in order on both sides, by patience sorting. They come in their old order. */
function longestInOrder(pairs: readonly Pair[]): Set<Pair> {
  const tops: Pair[] = [];
  const previous = new Map<Pair, Pair | undefined>();
  for (const pair of pairs) {
    const pile = firstIndex(tops.length, (index) => (tops[index]?.[1] ?? 0) > pair[1]);
    previous.set(pair, tops[pile - 1]);
    tops[pile] = pair;
  }
  const ordered = new Set<Pair>();
  for (let pair = tops.at(-1); pair; pair = previous.get(pair)) ordered.add(pair);
  return ordered;
}

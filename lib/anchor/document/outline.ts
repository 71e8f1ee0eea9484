import type { Span } from "../../text/offsets.ts";
import { DIGITS } from "./sketch.ts";
import { depthOf, isUnique, type Print, type Units } from "./units.ts";

/** The units of the version that a comment was made on, all or some, and which of them hold its passage. */
export interface Outline {
  prints: readonly Print[];
  first: number;
  last: number;
}

/** Stands for any number of units that were not stored. */
export const ELIDED = -1;
/** The same, for units that all lie inside the block that the one before them opens. */
const INSIDE = -2;

export const isElided = (print: Print | undefined = ELIDED): boolean => print < 0;

/** On each side, units are stored until this many of them are unique, so that one may change. */
const UNIQUE_NEIGHBOURS = 2;
const MOST_NEIGHBOURS = 8;
/** One more unique unit, at least this far off, still says where the passage was when its whole section is gone. */
const LANDMARK_DISTANCE = 16;
/** Of a longer passage, only this many units at each end are stored. */
const OWN_AT_EACH_END = 2;
const DIGITS_A_PRINT = 5;
const STORED = /^(?:(?:[\w-]{5}|[.:]){0,64}(?: |$)){3}$/;

/** The units before, in and after a span of the text, as an anchor stores them. */
export function describeOutline(units: Units, span: Span): string {
  const { prints } = units;
  const [first, last] = units.within(span);
  const own = prints.slice(first, last + 1);
  if (own.length > 2 * OWN_AT_EACH_END + 1) own.splice(OWN_AT_EACH_END, own.length - 2 * OWN_AT_EACH_END, ELIDED);
  const [above, below] = [neighbours(prints, first, -1), neighbours(prints, last, 1)];
  const opener = units.closes(first) ? openerOf(prints, first) : undefined;
  if (opener === undefined) above.push(...landmark(prints, first, -1, above.length + 1, LANDMARK_DISTANCE));
  else {
    // A `}` is known by the line that it closes, and by what came before that.
    if (first - opener > above.length) above.push(INSIDE, prints[opener] ?? ELIDED);
    above.push(...landmark(prints, first, -1, Math.max(first - opener, above.length) + 1, 0));
  }
  below.push(...landmark(prints, last, 1, below.length + 1, LANDMARK_DISTANCE));
  return [above.reverse(), own, below].map((part) => part.map(encode).join("")).join(" ");
}

/** Undefined for anything that margin would not have stored. */
export function readOutline(stored = ""): Outline | undefined {
  if (stored === "" || !STORED.test(stored)) return undefined;
  const [before = [], own = [], after = []] = stored
    .split(" ")
    .map((part) => part.match(/[.:]|.{5}/g)?.map(decode) ?? []);
  return { prints: [...before, ...own, ...after], first: before.length, last: before.length + own.length - 1 };
}

function neighbours(prints: readonly Print[], from: number, step: 1 | -1): Print[] {
  const taken: Print[] = [];
  for (let unit = from + step; taken.length < MOST_NEIGHBOURS; unit += step) {
    const print = prints[unit];
    if (print === undefined) return taken;
    taken.push(print);
    if (taken.filter(isUnique).length === UNIQUE_NEIGHBOURS) break;
  }
  return taken;
}

/** A unique unit from `least` units off: the first that is `wanted` units off, or where the text ends before, the last. */
function landmark(prints: readonly Print[], from: number, step: 1 | -1, least: number, wanted: number): Print[] {
  let found: Print[] = [];
  for (let distance = least; distance < least + 4 * LANDMARK_DISTANCE; distance++) {
    const [print = 0, beyond] = [prints[from + distance * step], prints[from + (distance + 1) * step]];
    if (beyond === undefined) break;
    if (isUnique(print)) found = [ELIDED, print];
    if (isUnique(print) && distance >= wanted) break;
  }
  return found;
}

/** The unit whose block a unit ends: the nearest above that is at its depth, with only deeper ones between. */
export function openerOf(prints: readonly Print[], closer: number): number | undefined {
  return acrossBlock(prints, closer, -1);
}

export function closerOf(prints: readonly Print[], opener: number): number | undefined {
  return acrossBlock(prints, opener, 1);
}

function acrossBlock(prints: readonly Print[], from: number, step: 1 | -1): number | undefined {
  const depth = depthOf(prints[from] ?? 0);
  for (let unit = from + step; ; unit += step) {
    const print = prints[unit] ?? ELIDED;
    if (print === INSIDE) continue;
    if (print === ELIDED || depthOf(print) < depth) return undefined;
    if (depthOf(print) === depth) return unit === from + step ? undefined : unit;
  }
}

function encode(print: Print): string {
  if (isElided(print)) return print === INSIDE ? ":" : ".";
  return Array.from({ length: DIGITS_A_PRINT }, (_, place) => DIGITS[(print >> (24 - 6 * place)) & 63]).join("");
}

function decode(digits: string): Print {
  if (digits.length === 1) return digits === ":" ? INSIDE : ELIDED;
  return [...digits].reduce((print, digit) => (print << 6) | DIGITS.indexOf(digit), 0);
}

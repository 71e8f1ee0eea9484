import { firstIndex, overlaps, type Span } from "../../text/offsets.ts";
import { PHRASE, type WordIndex } from "../document/word-index.ts";
import { type Alignment, alignFrom, type Run, runThrough } from "./align.ts";
import { type Candidate, measure } from "./measure.ts";
import type { Passage } from "./passage.ts";

/** Places looked at for one passage, those of its rarest words first. This keeps the cost apart from the text's size. */
const MOST_HITS = 300;
/** Runs that are grown into alignments, the heaviest first. */
const MOST_SEEDS = 12;
/** A long passage is costly to align and has few rivals, so it gets fewer. */
const MOST_ALIGNED_WORDS = 6000;
/** A run lighter than this, two or three short words, is found all over any text, and counts only if it is the quote. */
const LIGHTEST_SEED = 10;

interface Scope {
  /** Only places that grow from within these words. */
  area?: Span;
  /** The passage's own words. A look-alike close by would run on into them, and pass for the same place. */
  own?: Span;
}

/** The places that resemble the passage, best first. */
export function findCandidates(passage: Passage, index: WordIndex, { area, own }: Scope = {}): Candidate[] {
  const alignments: Alignment[] = [];
  const candidates: Candidate[] = [];
  for (const seed of seedsOf(passage, index, area)) {
    const middle = seed.length >> 1;
    if (alignments.some((alignment) => alignment[seed.from + middle] === seed.to + middle)) continue;
    let alignment = alignFrom(passage.words, index.words, seed);
    let candidate = measure(passage, index, alignment);
    if (
      own &&
      candidate &&
      overlaps(candidate, own) &&
      !overlaps({ start: seed.to, end: seed.to + seed.length }, own)
    ) {
      const side = seed.to < own.start ? { start: 0, end: own.start } : { start: own.end, end: index.words.count };
      alignment = alignFrom(passage.words, index.words, seed, side);
      candidate = measure(passage, index, alignment);
    }
    if (candidate) candidates.push(candidate);
    if (alignments.push(alignment) >= Math.min(MOST_SEEDS, MOST_ALIGNED_WORDS / passage.words.count)) break;
  }
  const distinct: Candidate[] = [];
  for (const candidate of candidates.sort((a, b) => b.score - a.score || a.start - b.start)) {
    if (!distinct.some((better) => isSamePlace(better, candidate))) distinct.push(candidate);
  }
  return distinct;
}

/** Two intact copies can overlap, in a run of identical lines. */
function isSamePlace(one: Candidate, other: Candidate): boolean {
  if (one.start === other.start) return true;
  return overlaps(one, other) && !(one.intact && other.intact);
}

function seedsOf(passage: Passage, index: WordIndex, area: Span | undefined): Run[] {
  const { words, quote } = passage;
  const probes: { at: number; length: number; frequency: number }[] = [];
  for (const length of [PHRASE, 1]) {
    for (let at = 0; at + length <= words.count; at++) {
      const frequency = index.frequency(words, at, length);
      if (frequency > 0) probes.push({ at, length, frequency });
    }
  }
  const lightest = Math.min(LIGHTEST_SEED, words.weightOf(0, words.count) / 4);
  const seeds: Run[] = [];
  const lastOnDiagonal = new Map<number, Run>();
  let hits = MOST_HITS;
  for (const { at, length } of probes.sort((a, b) => a.frequency - b.frequency)) {
    for (const place of placesWithin(index.placesOf(words, at, length), area)) {
      const known = lastOnDiagonal.get(place - at);
      if (known && at >= known.from && at < known.from + known.length) continue;
      if (hits-- <= 0) break;
      const run = runThrough(words, index.words, at, place);
      const holdsQuote = run.from <= quote.start && run.from + run.length >= quote.end;
      if (run.length === 0 || (run.weight < lightest && !holdsQuote)) continue;
      lastOnDiagonal.set(place - at, run);
      seeds.push(run);
    }
    if (hits <= 0) break;
  }
  return seeds.sort((a, b) => b.weight - a.weight);
}

function placesWithin(places: Int32Array, area: Span | undefined): Int32Array {
  if (!area) return places;
  const firstFrom = (word: number): number => firstIndex(places.length, (index) => (places[index] ?? 0) >= word);
  return places.subarray(firstFrom(area.start), firstFrom(area.end));
}

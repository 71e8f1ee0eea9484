/** In UTF-16 units, from 0, end exclusive. */
export interface Span {
  start: number;
  end: number;
}

export function overlaps(one: Span, other: Span): boolean {
  return one.start < other.end && other.start < one.end;
}

/** Without an `outer`, any span is. */
export function isWithin(inner: Span, outer: Span | undefined): boolean {
  return !outer || (outer.start <= inner.start && inner.end <= outer.end);
}

/**
 * Text made from another text, and where each part came from. `runs` holds three numbers for each run, in order:
 * its start in `text`, then its start and end in the origin. A run as long as its origin maps unit by unit; any
 * other, such as `&` from `&amp;`, maps only as a whole.
 */
export interface DerivedText {
  text: string;
  runs: number[];
}

/** The first index below `count` that passes, or `count`. Every index after one that passes must pass too. */
export function firstIndex(count: number, passes: (index: number) => boolean): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Adds `text`, which stands for the origin's `start` to `end`. */
export function append(derived: DerivedText, text: string, start: number, end: number): void {
  if (text === "") return;
  const last = derived.runs.length > 0 ? runAt(derived, runCount(derived) - 1) : undefined;
  if (last?.linear && last.originEnd === start && text.length === end - start) {
    derived.runs[derived.runs.length - 1] = end;
  } else {
    derived.runs.push(derived.text.length, start, end);
  }
  derived.text += text;
}

/** The part of the origin that gave `span`, without whatever was dropped on either side of it. */
export function toOrigin(derived: DerivedText, span: Span): Span {
  const containing = (offset: number): Run =>
    runAt(derived, firstIndex(runCount(derived), (index) => (derived.runs[index * 3] ?? 0) > offset) - 1);
  const first = containing(span.start);
  const start = first.originStart + (first.linear ? span.start - first.start : 0);
  if (span.end <= span.start) return { start, end: start };
  const last = containing(span.end - 1);
  return { start, end: last.linear ? last.originStart + span.end - last.start : last.originEnd };
}

/** The text that came from `span` of the origin; empty if all of that was dropped. */
export function fromOrigin(derived: DerivedText, span: Span): Span {
  const count = runCount(derived);
  const firstRun = firstIndex(count, (index) => (derived.runs[index * 3 + 2] ?? 0) > span.start);
  if (firstRun === count) return { start: derived.text.length, end: derived.text.length };
  const lastRun = firstIndex(count, (index) => (derived.runs[index * 3 + 1] ?? 0) >= span.end) - 1;
  const first = runAt(derived, firstRun);
  const start = first.start + (first.linear ? Math.max(0, span.start - first.originStart) : 0);
  if (lastRun < firstRun || span.end <= span.start) return { start, end: start };
  const last = runAt(derived, lastRun);
  return { start, end: last.end - (last.linear ? Math.max(0, last.originEnd - span.end) : 0) };
}

interface Run extends Span {
  originStart: number;
  originEnd: number;
  linear: boolean;
}

function runCount(derived: DerivedText): number {
  return derived.runs.length / 3;
}

function runAt({ text, runs }: DerivedText, index: number): Run {
  const start = runs[index * 3] ?? 0;
  const originStart = runs[index * 3 + 1] ?? 0;
  const originEnd = runs[index * 3 + 2] ?? 0;
  const end = runs[index * 3 + 3] ?? text.length;
  return { start, end, originStart, originEnd, linear: end - start === originEnd - originStart };
}

interface Box {
  /** Where its top should be. Undefined asks only to follow the box before. */
  wanted: number | undefined;
  height: number;
}

export const GAP = 10;

/** The top of each box, in order and with no overlap. The pinned one is where it wants to be; the others make way. */
export function stack(boxes: readonly Box[], pinned = -1): number[] {
  const tops: number[] = [];
  let floor = 0;
  for (const [index, { wanted, height }] of boxes.entries()) {
    const top = index === pinned ? (wanted ?? floor) : Math.max(wanted ?? floor, floor);
    tops.push(top);
    floor = top + height + GAP;
  }
  for (let index = pinned - 1; index >= 0; index--)
    tops[index] = Math.min(tops[index] ?? 0, (tops[index + 1] ?? 0) - GAP - (boxes[index]?.height ?? 0));
  return tops;
}

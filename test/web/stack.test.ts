import fc from "fast-check";
import { expect, test } from "vitest";
import { GAP, stack } from "../../lib/web/passage/stack.ts";

test("cards keep their order and never overlap, and the pinned one is beside its passage", () => {
  const box = fc.record({ wanted: fc.option(fc.nat(2000), { nil: undefined }), height: fc.nat(400) });
  const property = fc.property(fc.array(box), fc.integer({ min: -1, max: 8 }), (boxes, choice) => {
    const pinned = choice < boxes.length ? choice : -1;
    const tops = stack(boxes, pinned);
    for (let index = 1; index < tops.length; index++)
      expect(tops[index]).toBeGreaterThanOrEqual(tops[index - 1] + boxes[index - 1].height + GAP);
    if (boxes[pinned]?.wanted !== undefined) expect(tops[pinned]).toBe(boxes[pinned].wanted);
  });
  fc.assert(property, { seed: 6 });
});

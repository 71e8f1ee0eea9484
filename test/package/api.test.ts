import { expect, test } from "vitest";
import * as library from "../../lib/index.ts";

test("each export is a decision, because it must keep working", () => {
  expect(Object.keys(library).sort()).toEqual(["MarginError", "openRepository"]);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import * as selectors from "../../lib/selectors/index.ts";

const { parse, stringify, specificResourceToUri, uriToSpecificResource } = selectors;

const words = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.constantFrom("", "42", "a,b=c", "(", ")", "%", "selector(a=b)"),
);
const { selector } = fc.letrec((tie) => ({
  inner: fc.oneof({ maxDepth: 3 }, fc.record({ type: fc.constant("CssSelector"), value: words }), tie("selector")),
  selector: fc.record(
    {
      type: fc.constantFrom("TextQuoteSelector", "RangeSelector", "FragmentSelector", "TimeState"),
      exact: words,
      value: words,
      start: fc.maxSafeNat(),
      refinedBy: tie("inner"),
      startSelector: tie("inner"),
    },
    { requiredKeys: ["type"], noNullPrototype: true },
  ),
}));

test("the subpath exports four functions", () => {
  expect(Object.keys(selectors).sort()).toEqual([
    "parse",
    "specificResourceToUri",
    "stringify",
    "uriToSpecificResource",
  ]);
});

test("whatever is written reads back the same, alone and in a URI", () => {
  fc.assert(
    fc.property(selector, (value) => {
      const part = value.type.endsWith("State") ? { state: value } : { selector: value };
      expect(parse(stringify(value))).toEqual(part);
      expect(stringify(value)).not.toMatch(/[\s#]/);
      const resource = { source: "a.md", ...part };
      expect(uriToSpecificResource(specificResourceToUri(resource))).toEqual(resource);
    }),
    { seed: 7, numRuns: 500 },
  );
});

test("any text is read or refused as a syntax error, and any URI has a meaning", () => {
  const piece = fc.constantFrom(
    "selector(",
    "state(",
    "type=",
    "refinedBy=",
    "start=",
    ",",
    ")",
    "(",
    "%",
    "%2C",
    "a",
    "1",
  );
  let read = 0;
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      const fragment = `selector(type=${pieces.join("")})`;
      const { selector: found } = uriToSpecificResource(`a#${fragment}`);
      if (found.type === "FragmentSelector") return void expect(() => parse(fragment)).toThrow(SyntaxError);
      expect(Object.values(parse(stringify(found)))).toEqual([found]);
      read++;
    }),
    { seed: 7, numRuns: 2000 },
  );
  expect(read).toBeGreaterThan(100);
});

test("reads nested, empty, numeric and unencoded values", () => {
  expect(
    parse("selector(type=CssSelector,value=p:is(a,b),refinedBy=selector(type=Q,exact=42,prefix=,start=7))"),
  ).toEqual({
    selector: { type: "CssSelector", value: "p:is(a,b)", refinedBy: { type: "Q", exact: "42", prefix: "", start: 7 } },
  });
  expect(Object.keys(parse("selector(type=A,__proto__=b)").selector)).toEqual(["type", "__proto__"]);
});

test("another fragment stays as it is, and a selector outranks a state", () => {
  const resource = { source: "a.md", selector: { type: "FragmentSelector", value: "set%20up" } };
  expect(uriToSpecificResource("a.md#set%20up")).toEqual(resource);
  expect(specificResourceToUri({ ...resource, state: { type: "TimeState" } })).toBe("a.md#set%20up");
  expect(uriToSpecificResource("a.md")).toEqual({ source: "a.md" });
});

test("depth is limited in both directions", () => {
  const nested = (depth) => `${"selector(type=A,refinedBy=".repeat(depth - 1)}selector(type=A${")".repeat(depth)}`;
  expect(stringify(parse(nested(32)).selector)).toBe(nested(32));
  expect(() => parse(nested(100_000))).toThrow(/more than 32 deep/);
  const cycle = { type: "A" };
  cycle.refinedBy = cycle;
  expect(() => stringify(cycle)).toThrow(/more than 32 deep/);
});

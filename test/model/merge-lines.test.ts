import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mergeLines } from "../../lib/model/merge-lines.ts";

const BOM = "\uFEFF";
const mergeBytes = (base, ours, theirs) =>
  Buffer.from(mergeLines(Buffer.from(base), Buffer.from(ours), Buffer.from(theirs)));
const merge = (base, ours, theirs) => mergeBytes(base, ours, theirs).toString();
const utf16le = (text) => Buffer.from(BOM + text, "utf16le");
const utf16be = (text) => utf16le(text).swap16();

test.each([
  ["both append", "a\n", "a\nb\n", "a\nc\n", "a\nb\nc\n"],
  ["both create the log", "", "a\n", "b\n", "a\nb\n"],
  ["both add the same line", "a\n", "a\nb\n", "a\nb\nc\n", "a\nb\nc\n"],
  ["we remove", "a\nb\n", "a\n", "a\nb\nc\n", "a\nc\n"],
  ["they remove", "a\nb\n", "a\nb\nc\n", "b\n", "b\nc\n"],
  ["they reorder", "a\nb\n", "a\nb\nc\n", "b\na\n", "a\nb\nc\n"],
  ["they repeat lines", "a\n", "a\n", "a\nb\na\nb\n", "a\nb\n"],
  ["our repeats and blank lines stay", "", "a\n\na\n", "b\n", "a\n\na\nb\n"],
  ["nothing is left", "a\nb\n", "a\n", "b\n", ""],
  ["our line ends become CRLF", "a\n", "a\r\nb\r\n", "a\nb\nc\n", "a\r\nb\r\nc\n"],
  ["a removal is seen through CRLF", "a\r\nb\r\n", "a\nb\nc\n", "a\r\r\n", "a\nc\n"],
  ["we gain a byte order mark", "a\n", `${BOM}a\n`, "a\nb\n", `${BOM}a\nb\n`],
  ["they have a byte order mark", "", "a\n", `${BOM}b\n`, "a\nb\n"],
  ["a side is only a byte order mark", "", BOM, "b\n", "b\n"],
  ["no final newline anywhere", "a", "a\nb", "a\nc", "a\nb\nc\n"],
  ["the last line is removed, newline and all", "a\nb\n", "a", "a\nb\nc\n", "a\nc\n"],
  ["we were emptied", "a\n", "", "a\nb\n", "b\n"],
  ["our append was torn", "a\n", 'a\n{"v', "a\nb\n", 'a\n{"v\nb\n'],
  ["we were cut off in an old line", "a\nbcd\ne\n", "a\nb", "a\nbcd\ne\nf\n", "a\nb\nbcd\ne\nf\n"],
  ["they were cut off in an old line", "a\nbcd\ne\n", "a\nbcd\ne\nf\n", "a\nb", "a\nbcd\ne\nf\nb\n"],
  ["we are UTF-16LE", "é\n", utf16le("é\r\n😀\r\n"), "é\nc\n", "é\r\n😀\r\nc\n"],
  ["they are UTF-16BE", "é\n", "é\nb\n", utf16be("é\n日本\n"), "é\nb\n日本\n"],
  ["the base is UTF-16", utf16le("a\nb\n"), "a\n", "a\nb\nc\n", "a\nc\n"],
  ["UTF-8 was appended to UTF-16", "", Buffer.concat([utf16le("a\n"), Buffer.from("bcd\n")]), "e\n", "a\nbcd\ne\n"],
  ["UTF-16 is torn in a unit", "", utf16le("a\nbc").subarray(0, -1), "d\n", "a\nbc\nd\n"],
])("%s", (_name, base, ours, theirs, merged) => {
  expect(merge(base, ours, theirs)).toBe(merged);
});

test("bytes that are not UTF-8 pass through, and stay distinct", () => {
  const ours = Buffer.from([0xff, 0xfe, 0x80, 0x0a, 0xc3, 0x0a]);
  const theirs = Buffer.from([0xc4, 0x0a, 0x00, 0x85, 0x0d, 0x41, 0x0a]);
  expect(mergeBytes("", ours, theirs)).toEqual(Buffer.concat([ours, theirs]));
});

describe("properties", () => {
  const options = { seed: 20261221, numRuns: 300 };
  const toLog = (lines) => lines.map((line) => `${line}\n`).join("");
  const toSet = (log) => new Set(log.split(/\r?\n/).filter(Boolean));
  const event = (origin) => fc.nat(12).map((id) => JSON.stringify({ id: `${origin}${id}`, body: "é😀" }));
  const baseLines = fc.uniqueArray(event("old"));
  const branchOf = (base) => fc.record({ kept: fc.shuffledSubarray(base), added: fc.array(event("new")) });
  const history = baseLines.chain((base) =>
    fc.record({ base: fc.constant(base), branches: fc.array(branchOf(base), { minLength: 2, maxLength: 5 }) }),
  );

  test("in any order, branches merge to what any added and what all kept", () => {
    const ordered = history.chain(({ base, branches }) =>
      fc.tuple(fc.constant(base), fc.shuffledSubarray(branches, { minLength: branches.length })),
    );
    const property = fc.property(ordered, ([base, branches]) => {
      const logs = branches.map(({ kept, added }) => toLog([...kept, ...added]));
      const expected = new Set([
        ...base.filter((line) => branches.every(({ kept }) => kept.includes(line))),
        ...branches.flatMap(({ added }) => added),
      ]);
      const join = (ours, theirs) => merge(toLog(base), ours, theirs);
      expect(toSet(logs.reduce(join))).toEqual(expected);
      expect(toSet(logs.reduceRight(join))).toEqual(expected);
    });
    fc.assert(property, options);
  });

  test("merging the same side again changes no byte", () => {
    const property = fc.property(history, ({ base, branches }) => {
      const [ours, theirs] = branches.map(({ kept, added }) => toLog([...kept, ...added]));
      const once = merge(toLog(base), ours, theirs);
      expect(merge(toLog(base), once, theirs)).toBe(once);
    });
    fc.assert(property, options);
  });

  test("however one side was saved or cut, the other's new lines survive whole", () => {
    const save = fc.constantFrom(utf16le, utf16be, Buffer.from, (log) =>
      Buffer.from(BOM + log.replaceAll("\n", "\r\n")),
    );
    const added = (origin) => fc.array(event(origin), { minLength: 1 });
    const property = fc.property(baseLines, added("x"), added("y"), save, fc.nat(), (base, lost, fresh, encode, at) => {
      const saved = encode(toLog([...base, ...lost]));
      const damaged = saved.subarray(0, at % (saved.length + 1));
      const whole = toLog([...base, ...fresh]);
      for (const merged of [merge(toLog(base), damaged, whole), merge(toLog(base), whole, damaged)]) {
        expect([...toSet(merged)]).toEqual(expect.arrayContaining(fresh));
      }
    });
    fc.assert(property, options);
  });
});

test("the shortcut for two appends gives what the general merge would", () => {
  const lines = fc
    .array(fc.constantFrom("{a}", "{b}", "{c}", "{b}\r", "{a}{b}", "", `${BOM}{c}`, "{"), { maxLength: 4 })
    .map((all) => all.map((line) => `${line}\n`).join(""));
  const property = fc.property(lines, lines, lines, (old, ours, theirs) => {
    const base = `{first}\n${old}`;
    // A byte order mark on the base changes no result, and rules the shortcut out.
    expect(merge(base, base + ours, base + theirs)).toBe(merge(BOM + base, base + ours, base + theirs));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

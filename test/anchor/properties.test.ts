import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { paragraph, word } from "../../bench/support/prose.ts";
import { seededRandom } from "../../bench/support/random.ts";
import { describeSpan } from "../../lib/anchor/describe/describe.ts";
import { locate } from "../../lib/anchor/find/locate.ts";
import { isAnchor } from "../../lib/model/anchor.ts";
import { documentOf, historyOf, mark, noHistory } from "./support.ts";

const RUNS = 120;
const several = (count, make) => Array.from({ length: count }, make);

function code(random) {
  const [name, argument, local] = several(3, () => word(random) + word(random));
  return `function ${name}(${argument}) {\n  const ${local} = load(${argument});\n  if (!${local}) {\n    return null;\n  }\n  return ${local}.${name};\n}`;
}

function chinese(random) {
  const clause = () => several(5 + random.below(8), () => String.fromCodePoint(0x4e00 + random.below(200))).join("");
  return `${several(4, clause).join("，")}。`;
}

// How to make a block, and what may be selected in one.
const KINDS = [
  ["quotes in Markdown", "a.md", "rendered", paragraph, /(?<= )[a-z]+( [a-z]+){0,4}(?= )/g],
  ["lines of Markdown", "a.md", "lines", paragraph, /^.+$/gm],
  ["lines of code", "a.js", "lines", code, /^.+$/gm],
  ["quotes in Chinese", "a.txt", "source", chinese, /[^，。]{2,9}/g],
];

describe.each(KINDS)("%s", (_kind, path, mode, block, selectable) => {
  const plain = (blocks) => documentOf(blocks.join("\n\n").replace(/[«»]/g, ""), path);

  /** Twelve blocks, one of them with a selection, and then other blocks added, removed, changed and moved. */
  async function story(seed) {
    const random = seededRandom(seed);
    const before = several(12, () => block(random));
    const index = random.below(before.length);
    const { 0: text, index: at } = random.pick([...before[index].matchAll(selectable)]);
    const chosen = `${before[index].slice(0, at)}«${text}»${before[index].slice(at + text.length)}`;
    const start = before.with(index, chosen).join("\n\n").indexOf("«");
    const old = plain(before);
    const anchor = await describeSpan(old, { start, end: start + text.length }, mode);
    const added = new Set();
    const after = before.with(index, chosen).flatMap((one) => {
      if (one === chosen) return [one];
      const fresh = block(random);
      added.add(fresh);
      return random.pick([[one], [one], [], [fresh, one], [one.replace(/\p{L}{3}/u, word(random))]]);
    });
    const inOrder = [...after];
    after.splice(random.below(after.length), 0, ...after.splice(random.below(after.length), 1));
    return { old, anchor, chosen, after, inOrder, added };
  }

  test("an edit elsewhere never changes what is anchored", async () => {
    for (let seed = 0; seed < RUNS; seed++) {
      const { old, anchor, after } = await story(seed);
      for (const history of [noHistory, historyOf(old)]) {
        const [location] = await locate(plain(after), [anchor], history);
        expect([location.state, mark(plain(after), location)], `seed ${seed}`).toEqual(["exact", after.join("\n\n")]);
      }
    }
  });

  test("a deleted passage never lands on other text", async () => {
    for (let seed = 0; seed < RUNS; seed++) {
      const { old, anchor, chosen, after, inOrder, added } = await story(seed);
      // A new block in its very place would be a rewrite, so only the old ones are left, edited or not.
      // Only the old version tells a block that moved there from a new one.
      for (const [blocks, history] of [
        [inOrder, noHistory],
        [after, historyOf(old)],
      ]) {
        const now = plain(blocks.filter((one) => one !== chosen && !added.has(one)));
        expect(await locate(now, [anchor], history), `seed ${seed}`).toMatchObject([{ state: "orphaned" }]);
      }
    }
  });

  test("an answer does not depend on the other anchors, and old versions are asked for once at most", async () => {
    const { old, after } = await story(1);
    const spans = [...old.source.matchAll(selectable)].map(({ 0: text, index }) => ({
      start: index,
      end: index + text.length,
    }));
    const anchors = await Promise.all(spans.slice(0, 80).map((span) => describeSpan(old, span, mode)));
    let calls = 0;
    const together = await locate(plain(after), anchors, (some) => {
      calls++;
      return historyOf(old)(some);
    });
    const alone = await Promise.all(anchors.map((anchor) => locate(plain(after), [anchor], historyOf(old))));
    expect(together).toEqual(alone.flat());
    expect(calls).toBeLessThanOrEqual(1);
  });
});

test("a passage that only moved needs no old version", async () => {
  const anchor = await describeSpan(documentOf("one two three"), { start: 4, end: 7 }, "rendered");
  const [location] = await locate(documentOf("zero\n\none two three"), [anchor], () => expect.unreachable());
  expect(location.state).toBe("exact");
});

test("whatever a log says, a location is a real place in the document", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab ;\n\n}*😀\u0301\ud800中"), maxLength: 30 });
  const count = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.constant(Number.MAX_SAFE_INTEGER));
  const pair = fc.tuple(count, count);
  const rivals = fc.record(
    { copies: count, near: fc.array(fc.tuple(count, count, count, count)), twin: pair, section: text },
    { requiredKeys: [] },
  );
  const quote = fc.record({ type: fc.constant("TextQuoteSelector"), exact: text, prefix: text, suffix: text });
  const mode = fc.constantFrom("lines", "source", "rendered", "other");
  const prints = fc.string({ unit: fc.constantFrom("AAAAD", "AAACD", "E-3SB", "_____", ".", ":"), maxLength: 3 });
  const outline = fc.oneof(
    text,
    fc.tuple(prints, prints, prints).map((parts) => parts.join(" ")),
  );
  const anchors = fc.record(
    { selectors: fc.tuple(quote), in: mode, lines: pair, columns: pair, rivals, outline, blob: fc.constant("0123abc") },
    { requiredKeys: ["selectors"] },
  );
  await fc.assert(
    fc.asyncProperty(anchors, text, text, async (anchor, one, other) => {
      expect(isAnchor(anchor)).toBe(true);
      const { prefix, exact, suffix } = anchor.selectors[0];
      const now = documentOf(one + exact + suffix + other);
      const old = Object.assign(documentOf(prefix + exact + suffix), { blob: "0123abc" });
      const [{ state, start, end, near }] = await locate(now, [anchor], one.length % 2 ? historyOf(old) : noHistory);
      if (near) expect(near.line).toBeLessThanOrEqual(now.lineCount);
      if (state !== "orphaned") expect(now.offsetAt(start)).toBeLessThanOrEqual(now.offsetAt(end));
    }),
    { seed: 1, numRuns: 1500 },
  );
});

import { expect, test } from "vitest";
import { edited, markdown } from "../../bench/support/prose.ts";
import { seededRandom } from "../../bench/support/random.ts";
import { passagesOf } from "../../bench/support/real-markdown.ts";
import { describeSpan } from "../../lib/anchor/describe/describe.ts";
import { match } from "../../lib/anchor/find/match.ts";
import { locateUntouched } from "../../lib/anchor/find/untouched.ts";
import { documentOf, historyOf, noHistory } from "./support.ts";

const SENTENCE = "In this kitchen the big steel kettle is descaled every month by whoever notices the scale first";
const QUOTE = "descaled every month";

function anchorOn(document, text, mode) {
  const start = document.source.indexOf(text);
  return describeSpan(document, { start, end: start + text.length }, mode);
}

test.each(["rendered", "source", "lines"])("in %s text, it answers only as the whole search does", async (mode) => {
  let answered = 0;
  for (let seed = 0; seed < 40; seed++) {
    const random = seededRandom(seed);
    const old = documentOf(markdown(random, 3000));
    const blocks = edited(random, old.source).split("\n\n");
    const [wrapped, [open, close]] = [
      random.below(blocks.length),
      random.pick([
        ["<!--", "-->"],
        ["```", "```"],
        ["<div>", "</div>"],
      ]),
    ];
    const now = documentOf(
      blocks
        .toSpliced(wrapped + 3, 0, close)
        .toSpliced(wrapped, 0, open)
        .join("\n\n"),
    );
    for (const { line, quote } of passagesOf(old.source).filter(() => random.below(3) === 0)) {
      const anchor = await anchorOn(old, mode === "lines" ? old.source.split("\n")[line - 1] : quote, mode);
      const location = locateUntouched(now, anchor);
      if (!location) continue;
      answered++;
      for (const history of [noHistory, historyOf(old)])
        expect(await match(now, [anchor], history), `seed ${seed}`).toEqual([{ location, mayHaveLeft: false }]);
    }
  }
  expect(answered).toBeGreaterThan(100);
});

test.each([
  ["front matter", `---\ndescription: ${SENTENCE}\n---\n\nOther text.\n`],
  ["a comment", `<!--\n\nOld:\n\n${SENTENCE}\n\n-->\n`],
  ["a script", `<SCRIPT>\n\n${SENTENCE}\n\n</SCRIPT>\n`],
  ["an attribute", `<meta\n  content="${SENTENCE}">\n`],
  ["an attribute after a sign like a tag's end", `<a data-x="a > b" title="${SENTENCE}">Kettle</a>\n`],
  ["a link's title", `[Kettle](kettle.md "${SENTENCE}")\n`],
  ["the title of a link with brackets in its target", `[Kettle](kettle_(steel).md "${SENTENCE}")\n`],
  ["a link's definition", `[//]: # (${SENTENCE})\n`],
  ["the first line of a code block", `~~~sh ${SENTENCE}\nls\n~~~\n`],
])("a quote is not found in %s, which no reader sees", async (_place, source) => {
  const anchor = await anchorOn(documentOf(`${SENTENCE}\n`), QUOTE, "rendered");
  expect(locateUntouched(documentOf(`# Rules\n\n${SENTENCE}\n`), anchor)).toMatchObject({ text: QUOTE });
  expect(locateUntouched(documentOf(source), anchor)).toBeUndefined();
});

test("one of two copies is found by its context, unless only signs tell them apart", async () => {
  const row = (sign) =>
    `Each night the counter takes a ${sign} b, and then ${QUOTE} is written in the book by the door.`;
  const plain = documentOf(`${SENTENCE}\n\n${row("+")}\n`);
  const anchor = await anchorOn(plain, QUOTE, "rendered");
  expect(locateUntouched(documentOf(`${row("+")}\n\n${SENTENCE}\n`), anchor)).toMatchObject({ start: { line: 3 } });
  expect(locateUntouched(documentOf(`${row("+")}\n`), anchor)).toBeUndefined();

  const twins = await anchorOn(documentOf(`${row("+")}\n\n${row("-")}\n`), QUOTE, "rendered");
  expect(twins.rivals).toMatchObject({ copies: 2 });
  expect(locateUntouched(documentOf(`${row("-")}\n`), twins)).toBeUndefined();
});

test("a long quote needs its context on one side, and the same ends", async () => {
  const long = "the big steel kettle is descaled every month";
  const anchor = await anchorOn(documentOf(`${SENTENCE}\n`), long, "source");
  const textIn = (source) => locateUntouched(documentOf(source), anchor)?.text;
  expect(textIn(`In this kitchen ${long} without fail\n`)).toBe(long);
  expect(textIn(`In this kitchen ${long}ly\n`)).toBeUndefined();
  expect(textIn(`At home ${long} without fail\n`)).toBeUndefined();
});

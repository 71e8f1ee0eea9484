import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { plan } from "../../lib/core/operations/operation.ts";
import { resolvePassageLink } from "../../lib/core/select/passage-link.ts";
import { Draft } from "../../lib/core/write/draft.ts";
import { readSource } from "../../lib/exchange/import/formats.ts";
import { parseText } from "../../lib/exchange/import/input.ts";
import { importComments } from "../../lib/exchange/import/operation.ts";
import { MarginError } from "../../lib/model/errors.ts";
import { importing, jsonLines, MAP, rwComment, SAMPLES } from "./samples.ts";

const NO_REPOSITORY = { sourcePath: undefined, files: [], readText: () => undefined, isHere: () => true };
const odd = fc.oneof(
  fc.constantFrom(
    undefined,
    null,
    "",
    " ",
    0,
    -1,
    1e21,
    2.5,
    true,
    [],
    {},
    [[]],
    "__proto__",
    "../x",
    "\0",
    "\ud800",
    "%",
    "0000-00-00",
    "9999-12-31T23:59:59-23:00",
  ),
  fc.jsonValue({ maxDepth: 2 }),
);

/** The sample with one value somewhere in it replaced. */
function mutated(sample, pick, value) {
  const isLines = sample.includes("}\n{");
  const data = isLines
    ? sample
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line))
    : parse(sample);
  const slots = [];
  JSON.stringify(data, function (key, inner) {
    if (key !== "") slots.push([this, key]);
    return inner;
  });
  const [holder, key] = slots[pick % slots.length];
  holder[key] = value;
  return isLines ? jsonLines(...data) : JSON.stringify(data, null, 1);
}

const damaged = (sample) =>
  fc.oneof(
    { weight: 3, arbitrary: fc.tuple(fc.nat(), odd).map(([pick, value]) => mutated(sample, pick, value)) },
    fc
      .tuple(fc.nat(sample.length), fc.nat(40), fc.string())
      .map(([at, cut, text]) => sample.slice(0, at) + text + sample.slice(at + cut)),
  );

function refusal(error) {
  if (!(error instanceof MarginError) || error.code !== 3) throw error;
}

test.each(Object.entries(SAMPLES))(
  "a damaged %s file is read or refused, and never crashes its importer",
  async (format, sample) => {
    const outcomes = new Set();
    await fc.assert(
      fc.asyncProperty(damaged(sample), async (text) => {
        const read = parseText("f", Buffer.from(text)).then((input) => readSource(format, input, NO_REPOSITORY));
        outcomes.add(Boolean(await read.catch(refusal)));
      }),
      { seed: 11, numRuns: 200 },
    );
    expect(outcomes.size).toBe(2);
  },
);

test("every comment of a damaged file is accounted for, and what is counted as imported shows", async () => {
  const { repo, workspace } = await importing();
  const file = fc.oneof(
    ...Object.entries(SAMPLES).map(([from, sample]) => damaged(sample).map((text) => ({ from, text }))),
  );
  const ids = fc.constantFrom(..."abcde");
  const tangle = fc
    .array(fc.record({ id: ids, parentId: fc.option(ids), body: fc.string(), deletedAt: fc.option(ids, { freq: 2 }) }))
    .map((rows) => ({ from: "rw", text: JSON.stringify(rows.map((row) => rwComment(row.id, row))) }));
  let checked = 0;
  await fc.assert(
    fc.asyncProperty(fc.oneof({ weight: 3, arbitrary: file }, tangle), async ({ from, text }) => {
      const source = await parseText("f", Buffer.from(text))
        .then((input) => readSource(from, input, NO_REPOSITORY))
        .catch(refusal);
      if (!source) return;
      repo.write("../source", text);
      const draft = new Draft(workspace);
      const { imported, alreadyPresent, skipped } = await plan(draft, importComments, {
        file: "../source",
        from,
        map: MAP,
      });
      expect(imported + alreadyPresent + skipped).toBe(
        [source.comments, source.memories ?? [], source.skipped ?? []].flat().length,
      );
      const shown = (await draft.threads()).flatMap(({ root, replies }) => [root ?? [], replies].flat());
      expect(shown.length + (await draft.memories()).length).toBe(imported);
      checked++;
    }),
    { seed: 11, numRuns: 200 },
  );
  expect(checked).toBeGreaterThan(50);
});

test("any link is followed or refused", async () => {
  const draft = new Draft((await importing()).workspace);
  const piece = fc.constantFrom(
    "selector(type=TextQuoteSelector,exact=",
    "selector(type=FragmentSelector,value=",
    "selector(type=TextPositionSelector,start=1,end=",
    ",refinedBy=",
    ")",
    ":~:text=",
    "port",
    "May",
    "late",
    "L3",
    "-",
    ",",
    "C2",
    "9",
    "%",
    "%20",
    "#",
    "\\",
    "(",
    "\ud800",
  );
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { minLength: 1, maxLength: 6 }), async (pieces) => {
      outcomes.add(Boolean(await resolvePassageLink(draft, `docs/guide.md#${pieces.join("")}`).catch(refusal)));
    }),
    { seed: 11, numRuns: 1500 },
  );
  expect(outcomes.size).toBe(2);
});

import { describe, expect, test } from "vitest";
import { describeSpan } from "../../lib/anchor/describe/describe.ts";
import { locate } from "../../lib/anchor/find/locate.ts";
import { CODE_CASES } from "./cases/code.ts";
import { PROSE_CASES } from "./cases/prose.ts";
import { REPEAT_CASES } from "./cases/repeats.ts";
import { REWRITE_CASES, WEAK_LINE_CASES } from "./cases/rewrites.ts";
import { documentOf, historyOf, mark, noHistory } from "./support.ts";

// A case is a name, the state, the text before and the text after, with the passage between « and », and options:
// `lines` for a comment on lines, `path`, and `needsHistory` where only the old version can tell. For an orphan, ‸ marks
// the line that it is near.
describe.each([
  ["prose", PROSE_CASES, {}],
  ["repeats", REPEAT_CASES, {}],
  ["code", CODE_CASES, { path: "a.js", lines: true }],
  ["rewrites", REWRITE_CASES, {}],
  ["weak lines", WEAK_LINE_CASES, { path: "a.rs", lines: true }],
])("%s", (_group, cases, defaults) => {
  test.each(cases)("%s: %s", async (_name, state, before, after, options = {}) => {
    const { path, lines, needsHistory } = { ...defaults, ...options };
    const [old, now] = [before, after].map((text) => documentOf(text.replace(/[«»‸]/g, ""), path));
    const span = { start: before.indexOf("«"), end: before.indexOf("»") - 1 };
    const anchor = await describeSpan(old, span, lines ? "lines" : old.isMarkdown ? "rendered" : "source");
    const outcome = async (history) => {
      const [location] = await locate(now, [JSON.parse(JSON.stringify(anchor))], history);
      if (after.includes("‸")) expect(location.near).toEqual({ line: now.positionAt(after.indexOf("‸")).line });
      return [location.state, mark(now, location)];
    };
    const expected = [state, state === "orphaned" ? state : after];
    expect(await outcome(historyOf(old)), "with history").toEqual(expected);
    expect(await outcome(noHistory), "without").toEqual(needsHistory ? ["orphaned", "orphaned"] : expected);
  });
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { toMarkup } from "../../lib/markdown/markup/to-markup.ts";
import { shownIn, trackChanges } from "../../lib/markdown/markup/tracked-blocks.ts";
import { commentMarkup } from "../../lib/web/render/comment-markup.ts";
import { createRepo } from "../support/sandbox.ts";
import { serve } from "./support.ts";

function written(node) {
  if (typeof node === "string") return node;
  if (Array.isArray(node)) return node[0];
  const inner = node.children.map(written).join("");
  return node.change ? (node.change === "added" ? `{+${inner}+}` : `[-${inner}-]`) : inner;
}

test.each([
  ["Try **three** times.", "Try **five** times.", "Try [-three-]{+five+} times."],
  ["One line\nand another.", "One line and\nanother.", "One line and\nanother."],
  ["See [this](a.md) now.", "See [this](b.md) now.", "See this[-a.md-]{+b.md+} now."],
  ["- one\n- two", "- one\n- new\n- two", "one{+new+}two"],
  ["| a | b |\n|-|-|\n| one two | c |", "| a | b |\n|-|-|\n| one two | d |", "abone two[-c-]{+d+}"],
])("tracked changes from %j to %j", (before, after, expected) => {
  expect(trackChanges(toMarkup(before), toMarkup(after)).map(written).join("")).toBe(expected);
});

test("tracked changes show all of the new version, each word at its offset, and invent nothing of the old", () => {
  const piece = fc.constantFrom(
    "one",
    "two",
    "**bold one**",
    "`a b`",
    "[x](y)",
    "\n\n",
    "\n\n# ",
    "\n- ",
    "\n> ",
    "&amp;",
  );
  const document = fc.array(piece, { maxLength: 14 }).map((pieces) => pieces.join(" "));
  const offsets = (markup, source, isWanted) =>
    markup
      .flatMap((node) => shownIn(node))
      .filter(({ change }) => isWanted(change))
      .flatMap(({ start, end }) => Array.from({ length: end - start }, (_, index) => start + index))
      .filter((offset) => source[offset].trim() !== "");
  const holds = (before, after) => {
    const [old, now] = [toMarkup(before), toMarkup(after)];
    const tracked = trackChanges(old, now);
    expect(offsets(tracked, after, (change) => change !== "removed")).toEqual(offsets(now, after, () => true));
    const removed = offsets(tracked, before, (change) => change === "removed");
    expect(offsets(old, before, () => true)).toEqual(expect.arrayContaining(removed));
  };
  fc.assert(fc.property(document, document, holds), { seed: 17, numRuns: 150 });
});

test.each([
  ["Use List<Widget> or Map<K, V>.", "Use List<Widget> or Map<K, V>."],
  ["Wrap it in a <div>, not a <span>", "Wrap it in a <div>, not a <span>"],
  ["<script> is wrong here", "<script> is wrong here"],
  ["Press <kbd>Esc</kbd> on Vec<b>", "Press Esc on Vec<b>"],
])("the comment %j loses no word to HTML", (body, expected) => {
  expect(commentMarkup(body).map(written).join("").trim()).toBe(expected);
});

test("an edit that does not show when rendered is counted", async () => {
  const repo = createRepo({ "a.md": "One.\n\n<!-- old -->\n\nTwo.\n" });
  repo.write("a.md", "One more.\n\n<!-- new -->\n\nTwo.\n");
  const { json } = await (await serve(repo)).send("/api/page/files?path=a.md");
  expect(json[0].tracked.unshown).toBe(1);
  expect(json[0].tracked.prefersSource).toBe(false);
});

test("a document whose change is mostly unseen begins as source, and a Vue file is coloured", async () => {
  const repo = createRepo({ "a.md": "One.\n", "b.vue": "" });
  repo.write("a.md", "---\nlayout: home\n---\n<script setup>\nrun()\n</script>\n\nOne more.\n");
  repo.write("b.vue", "<script>const a = 1</script>\n");
  const { json } = await (await serve(repo)).send("/api/page/files?path=a.md&path=b.vue");
  expect(json[0].tracked.prefersSource).toBe(true);
  expect(json[0].tokens).toContainEqual({ start: 4, end: 11, className: "hljs-attr" });
  expect(json[1].tokens.map(({ className }) => className)).toContain("hljs-keyword");
});

test("an apply is not undone over a later edit", async () => {
  const repo = createRepo({ "a.md": "The brown fox.\n" });
  const { post } = await serve(repo);
  const { id } = (await post("add", { document: "a.md", quote: "brown", suggest: "red" })).json;
  await post("page/apply", { id });
  repo.append("a.md", "More.\n");
  expect((await post("page/undo-apply", { id })).json.error.message).toContain("edited since");
  expect(repo.read("a.md")).toBe("The red fox.\nMore.\n");
});

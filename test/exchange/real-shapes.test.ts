import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { parse } from "../../lib/selectors/index.ts";
import { importing } from "./samples.ts";

const annotation = (selector, more = {}) => ({
  type: "Annotation",
  bodyValue: "Hm",
  target: { source: "a.md", selector },
  ...more,
});
const quote = (exact, prefix = "", suffix = "") => ({ type: "TextQuoteSelector", exact, prefix, suffix });
const sidecar = (item, document = "a.md") => ({
  mrsf_version: "1.0",
  document,
  comments: [{ id: "c", text: "Hm", ...item }],
});

async function only(files, source, options = {}) {
  const { bring, all, repo } = await importing(files);
  await bring(source, options);
  const [{ comment }] = await all();
  return { ...comment, repo };
}

test("a quote that was edited since keeps the reviewer's words, and its suggestion is refused", async () => {
  const text = "Some rules follow. Keys are never rotated within 90 days of issue. Ask the desk for help.\n";
  const then = "Keys are rotated within 30 days of issue.";
  const body = { purpose: "editing", value: "Keys expire." };
  const { id, location, selectors, repo } = await only(
    { "a.md": text },
    annotation(quote(then, "Some rules follow. ", " Ask the desk"), { bodyValue: undefined, body }),
  );
  expect([location.state, selectors[0].exact]).toEqual(["changed", then]);
  await expect((await repo.open()).apply({ id })).rejects.toThrow("has changed");
  const followed = await only({ "a.md": text }, sidecar({ selected_text: then, anchored_text: text.slice(19, 66) }));
  expect([followed.location.state, followed.selectors[0].exact]).toEqual(["changed", then]);
});

test.each([
  [
    "a long quote beats sloppy context",
    quote("the new run command here", "zzz ", "re now"),
    "the new run command here",
  ],
  ["so does a short one with one true side", quote("command", "new run ", "nd here"), "command"],
  ["a short one among other words may be another", quote("command", "Give the ", " twice."), undefined],
  [
    "offsets past markup count in an unknown rendering",
    { type: "TextPositionSelector", start: 10, end: 13 },
    undefined,
  ],
])("%s", async (_, selector, text) => {
  const { location } = await only({ "a.md": "# Title\n\nTry the new `run` command here now.\n" }, annotation(selector));
  expect(location.text).toBe(text);
});

test("bare lines are placed only where every version that they may count in agrees", async () => {
  const { repo, bring, all } = await importing({ "a.md": "one\ntwo\nthree\n" });
  const head_sha = repo.git("rev-parse", "HEAD");
  repo.write("a.md", "one\nnew\ntwo\nthree\n");
  const later = { GIT_COMMITTER_DATE: "2090-01-01T00:00:00Z" };
  repo.run("git", ["commit", "-qam", "Insert"], { env: later });
  await bring(
    [1, 2].map((line_start) => ({ id: line_start, summary: `${line_start}`, file_path: "a.md", line_start, head_sha })),
  );
  await bring(sidecar({ line: 3, timestamp: "2080-01-01T00:00:00Z" }));
  expect(Object.fromEntries((await all()).map(({ comment }) => [comment.body, comment.location.text]))).toEqual({
    1: "one",
    2: undefined,
    Hm: undefined,
  });
});

test("MRSF: a sidecar is about the document beside it, and its line tells repeats apart without its commit", async () => {
  const item = { line: 3, selected_text: "Again.", commit: "abcdef1234567" };
  const files = {
    "a.md": "Root.\n",
    "site/a.md": "Again.\n\nAgain.\n",
    "site/a.md.review.json": JSON.stringify(sidecar(item)),
  };
  expect(await only(files, [], { file: "site/a.md.review.json" })).toMatchObject({
    documentId: "site/a.md",
    location: { start: { line: 3 } },
  });
});

test("each tool's other shapes", async () => {
  const { bring, all } = await importing({ "a.md": "Text.\n" });
  const lines = (...items) => items.map((item) => `${JSON.stringify(item)}\n`).join("");
  const question = { Timestamp: "1450000000", Description: "Question" };
  const Parent = createHash("sha1").update(JSON.stringify(question)).digest("hex");
  await bring(lines(question, { timestamp: "1450000100", Parent, description: "Answer" }));
  await bring(lines(...[1, 2].map((id) => ({ id, user: "acct:a@b", text: `h${id}`, target: [{ source: "a.md" }] }))));
  await bring(
    lines(
      { id: "c", type: "context", title: "", metadata: { context_file_path: "a.md" } },
      { id: "f", type: "feedback", title: "Oops", archived: true, target_id: "c" },
    ),
  );
  const body = [
    { purpose: "tagging", value: "t" },
    { value: "Signed", creator: "urn:ann", modified: "2019-12-16T18:34:30Z" },
  ];
  await bring({ type: "Annotation", body, target: { type: "List", items: ["a.md", "b.md"] } });
  expect((await all()).map(({ comment }) => comment)).toMatchObject([
    { body: "Question", documentId: ".", replyCount: 1 },
    { author: { name: "a" } },
    { author: { name: "a" } },
    { body: "Signed", author: { id: "urn:ann" }, createdAt: "2019-12-16T18:34:30.000Z" },
  ]);
});

test.each([
  ["component:default/root#x", "docs/x.md", { "docs/meta.yaml": "kind: component\n" }],
  ["domain:default/pay#x", "docs/pay/x.md", { "docs/pay/index.meta.yaml": "type: domain\n" }],
  ["guide:default/pay#", "docs/pay.md", { "docs/pay.meta.yaml": "kind: guide\n" }],
  ["guide:default/pay#", "docs/pay.md", { "docs/pay.md": "---\nkind: guide\n---\nText\n" }],
])("rw's %s is %s", async (documentId, path, files) => {
  expect((await only({ [path]: "Text\n", ...files }, [{ id: "a", documentId, body: "Hm" }])).documentId).toBe(path);
});

test("a W3C export names each document by an IRI, and comes back with or without a base, as one with paths does", async () => {
  const files = { "a b:c.md": "Text.\n" };
  const library = await (await importing(files)).repo.open();
  await library.add({ document: "a b:c.md", quote: "Text", body: "Hm" });
  await library.add({ document: ".", body: "All of it" });
  const [plain, based] = await Promise.all(
    [undefined, "https://example.com/r"].map(
      async (baseUrl) => (await library.export({ format: "w3c", baseUrl })).contents,
    ),
  );
  expect([plain, based].map((text) => JSON.parse(text).first.items[1].target.source)).toEqual([
    "urn:git-margin:document:a%20b%3Ac.md",
    "https://example.com/r/a%20b%3Ac.md",
  ]);
  const older = plain
    .replaceAll("urn:git-margin:document:", "")
    .replace(/"document": "[^"]*",\s*"status"/g, '"status"');
  for (const text of [plain, based, older]) {
    const { bring, all } = await importing(files);
    await bring(text);
    expect(await all()).toMatchObject([
      { comment: { documentId: "." } },
      { comment: { documentId: "a b:c.md", location: { text: "Text" } } },
    ]);
  }
});

test("a selector's value may hold a lone opening parenthesis", () => {
  expect(parse("selector(type=TextQuoteSelector,exact=run(now)").selector.exact).toBe("run(now");
});

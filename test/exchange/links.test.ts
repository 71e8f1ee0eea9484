import { expect, test } from "vitest";
import { add } from "../../lib/core/operations/add.ts";
import { perform } from "../../lib/core/operations/operation.ts";
import { passageLinkTo, resolvePassageLink } from "../../lib/core/select/passage-link.ts";
import { placeThread } from "../../lib/core/tracking/placing.ts";
import { Draft } from "../../lib/core/write/draft.ts";
import { createRepo } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const GUIDE = `# The **guide** 🦊

Open the port. Then it's time to close the port, gently.

## Set up & run

Use the port once.

<a id="late"></a>
A late *word*.

## Set up & run

\`<a id="shown">\` is code. 港口很忙。
`;
const FILES = {
  "docs/guide.md": GUIDE,
  "c#/my notes.md": "# One\n",
  "a.md": "# B\n",
  "a.md#b": "A file.\n",
  "code.ts": `if (a) {\n  run();\n\n}\n${"same line\n".repeat(200)}`,
};

async function setUp() {
  const repo = createRepo(FILES);
  const workspace = await repo.workspace();
  return { repo, workspace, follow: (name) => resolvePassageLink(new Draft(workspace), name) };
}

test("follows each form of link", async () => {
  const { follow } = await setUp();
  const quote = (words, more = "") => `selector(type=TextQuoteSelector,exact=${words}${more})`;
  for (const [fragment, exact, line] of [
    ["the-guide-", "The guide 🦊", 1],
    ["set-up--run", "Set up & run", 5],
    ["set-up--run-1", "Set up & run", 12],
    ["late", "A late word.", 10],
    ["L5", "## Set up & run", 5],
    ["L5-L7", "## Set up & run\n\nUse the port once.", 5],
    ["L3C6-L3C14", "the port", 3],
    [":~:text=OPEN%20the", "Open the", 3],
    [":~:text=close-,the%20port", "the port", 3],
    [":~:text=the%20port,-once", "the port", 7],
    [":~:text=port.-,then,port,-%2C", "Then it's time to close the port", 3],
    [":~:text=gently&text=once", "gently", 3],
    [":~:text=很忙", "很忙", 14],
    ["set-up--run:~:text=port", "port", 7],
    [quote("port", ",suffix=%20once"), "port", 7],
    [`selector(type=FragmentSelector,value=set-up--run,refinedBy=${quote("port")})`, "port", 7],
    [
      `selector(type=RangeSelector,startSelector=${quote("Then")},endSelector=${quote("close")})`,
      "Then it's time to",
      3,
    ],
    ["selector(type=TextPositionSelector,start=12,end=16)", "Open", 3],
    [quote("late%20word", ",refinedBy=selector(type=TextPositionSelector,start=5,end=9)"), "word", 10],
  ]) {
    const { document, anchor } = await follow(`guide#${fragment}`);
    expect([document, anchor.selectors[0].exact, anchor.lines[0]], fragment).toEqual(["docs/guide.md", exact, line]);
  }
});

test("says why a link leads nowhere", async () => {
  const { follow } = await setUp();
  for (const [name, message] of [
    ["guide#shown", "no heading or anchor"],
    ["guide#L99", "is not in document"],
    ["guide#:~:text=port", "quote matches 3 times"],
    ["guide#:~:text=gent", "quote not found"],
    ["guide#:~:text=", "malformed"],
    ["guide#selector(type=TextQuoteSelector,exact=port)", "quote matches 3 times"],
    ["guide#selector(type=TextQuoteSelector", "malformed link"],
    ["guide#selector(type=CssSelector,value=p)", "cannot follow this CssSelector"],
    ["guide#selector(type=TextPositionSelector,start=1,end=9999)", "not a passage"],
    ["guide#state(type=TimeState)", "not a passage"],
    ["none.md#a", "no such document"],
    ["..%2Fout.md#a", "outside the work tree"],
  ]) {
    await expect(follow(name), name).rejects.toMatchObject({ code: 3, message: expect.stringContaining(message) });
  }
});

test("a # in a real name is no fragment", async () => {
  const { follow } = await setUp();
  expect(await follow("a.md#b")).toBeUndefined();
  expect((await follow("c#/my notes.md#one")).document).toBe("c#/my notes.md");
});

test("a thread's link leads back to its passage, after the document has changed too", async () => {
  const { repo, workspace, follow } = await setUp();
  const ids = [];
  for (const selection of [
    { document: "guide", quote: "it's time" },
    { document: "guide", quote: "the port", line: 7 },
    { document: "guide", line: 12 },
    { document: "guide", line: "9-10" },
    { document: "c#/my notes.md", quote: "One" },
    { document: "code.ts", line: 2 },
    { document: "code.ts", line: 3 },
    { document: "code.ts", line: 100 },
    { document: "code.ts", line: 100, quote: "line" },
  ]) {
    ids.push((await perform(workspace, add, { ...selection, body: "Why?" })).id);
  }
  repo.write("docs/guide.md", `Before all.\n\n${GUIDE}`);
  const links = [];
  for (const id of ids) {
    const view = new Draft(workspace);
    const placed = await placeThread(view, (await view.find(id)).thread);
    links.push(await passageLinkTo(view, placed));
    const { document, anchor } = await follow(links.at(-1));
    const { start, end } = placed.location;
    expect([document, anchor.lines, anchor.columns]).toEqual([
      placed.document,
      [start.line, end.line],
      [start.column, end.column],
    ]);
  }
  expect(links.slice(0, 7).filter((link) => !/^[^#' ]+#selector\(type=TextQuoteSelector,[^' ]+\)$/.test(link))).toEqual(
    [],
  );
  expect(links.slice(7)).toEqual(["code.ts#L100-L100", "code.ts#L100C6-L100C10"]);
});

test("a link leads back from a folder that has a file of the same name", async () => {
  const repo = createRepo({ "README.md": "Same words.\n", "docs/README.md": "Same words.\n", "a.md": "Other.\n" });
  const say = async (...args) => (await cli(repo, ["-C", "docs", ...args])).stdout.trim();
  const paths = [];
  for (const document of ["../README.md", "README.md", "../a.md"]) {
    const { id, documentId } = JSON.parse(await say("add", document, "--line", "1", "-m", "Hm", "--json"));
    const link = await say("show", id, "--link");
    expect(JSON.parse(await say("add", link, "-m", "Again", "--json")).documentId).toBe(documentId);
    paths.push(link.split("#")[0]);
  }
  expect(paths).toEqual(["../README.md", "docs/README.md", "a.md"]);
});

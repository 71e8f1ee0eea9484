import { rmSync } from "node:fs";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { describe, expect, test } from "vitest";
import { createRepo, type Repo, render, succeeded } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { CODE, lineOf, numbered, onTopic } from "./story.ts";

/** The bodies in each list that is not empty. */
async function reviewed(repo: Repo, ...args: string[]) {
  const { base, head, ...lists } = JSON.parse(succeeded(await cli(repo, ["review", "--json", ...args])));
  const filled = Object.entries(lists).filter(([, comments]) => comments.length > 0);
  return Object.fromEntries(filled.map(([name, comments]) => [name, comments.map(({ body }) => body)]));
}

const PROMISE = "A failed request is tried again after five seconds, and then given up.";

/** Threads on `main`, and a branch that does something to each. */
async function busyBranch() {
  const guide = `# Retries\n\n${PROMISE}\n\nThat is all there is to know.\n`;
  const repo = createRepo({ "code.txt": CODE, "guide.md": guide, "old.txt": numbered(3, "old") });
  const margin = await repo.open();
  const add = async (body: string, line: number | string, document = "code.txt") =>
    (await margin.add({ document, line, body })).id;
  const ids = [
    await add("to answer", 1),
    await add("to resolve", 2),
    await add("beside the edit", 9),
    await add("to orphan", 10),
    await add("far below", 30),
    await add("to change", 3, "guide.md"),
  ];
  repo.commit();
  repo.git("switch", "-qc", "topic");
  repo.write("code.txt", `${CODE.replace(`${lineOf(10)}\n`, "")}an added line\n`);
  repo.write("guide.md", guide.replace("five", "ten"));
  rmSync(repo.path("old.txt"));
  await margin.reply({ id: ids[0], body: "an answer" });
  await margin.resolve({ id: ids[1] });
  ids.push((await margin.add({ document: "code.txt", newLine: 30, kind: "request", body: "on a new line" })).id);
  ids.push((await margin.add({ document: "old.txt", oldLine: 2, body: "on a removed line" })).id);
  return { repo, margin, ids };
}

describe("review", () => {
  test("says the same of the work tree, of a commit, and from another branch that has moved on", async () => {
    const { repo, margin } = await busyBranch();
    const expected = {
      opened: ["on a new line", "on a removed line"],
      answered: ["to answer"],
      replies: ["an answer"],
      resolved: ["to resolve"],
      changed: ["to change"],
      orphaned: ["to orphan"],
      touched: ["to orphan", "on a new line", "to change", "on a removed line"],
    };
    expect(await reviewed(repo)).toEqual(expected);
    expect(await reviewed(repo, "main..")).toEqual({});
    repo.commit();
    repo.git("switch", "-q", "main");
    await margin.add({ document: "code.txt", body: "later, on main" });
    repo.commit();
    for (const range of ["main..topic", "main...topic", "..topic"])
      expect(await reviewed(repo, range)).toEqual(expected);
  });

  test.each<[string, (lines: string[]) => string[]]>([
    ["in another order", (lines) => lines.toReversed()],
    ["with one of the base's repeated at the end", (lines) => [...lines, lines[0] ?? ""]],
    ["with all repeated", (lines) => [...lines, ...lines]],
    ["with one that is no event", (lines) => [...lines, "{\n"]],
  ])("says the same of a log that was appended to, and of its lines %s", async (_, change) => {
    const { repo } = await busyBranch();
    const [log, appended] = [".comments/logs/code.txt.jsonl", await reviewed(repo)];
    repo.write(log, change(repo.read(log).split(/(?<=\n)/)).join(""));
    expect(await reviewed(repo)).toEqual(appended);
  });

  test("prints each thread once, as text and as Markdown", async () => {
    const { repo, ids } = await busyBranch();
    const base = repo.git("rev-parse", "--short=8", "main");
    const print = async (format) =>
      render(await cli(repo, ["review", "--format", format]), ids).replace(base, "<base>");
    expect(await print("text")).toMatchInlineSnapshot(`
      "This branch against main, from <base>.

      Orphaned by its edits  1
        code.txt:10  <id4>
          │ line 10 vkhsvls
          Ada: to orphan

      Passage changed  1
        guide.md:3  <id6>
          then │ A failed request is tried again after five seconds, and then given up.
          now  │ A failed request is tried again after ten seconds, and then given up.
          Ada: to change

      Opened  2
        code.txt:30  <id7>  request
          │ an added line
          Ada: on a new line
        old.txt  <id8>  removed 1 line
          │ old 2 27wr28
          Ada: on a removed line

      Answered  1
        code.txt:1  <id1>
          │ line 1 o0x1j
          Ada: to answer
          Ada: an answer

      Resolved  1
        code.txt:2  <id2>
          │ line 2 27wr28
          Ada: to resolve
      "
    `);
    expect(await print("markdown")).toMatchInlineSnapshot(`
      "## Comments

      This branch against \`main\`, from <base>.

      ### Orphaned by its edits (1)

      - \`code.txt\` (\`<id4>\`)
        - \`line 10 vkhsvls\`
        - **Ada:** to orphan

      ### Passage changed (1)

      - \`guide.md:3\` (\`<id6>\`)
        - then \`A failed request is tried again after five seconds, and then given up.\`
        - now  \`A failed request is tried again after ten seconds, and then given up.\`
        - **Ada:** to change

      ### Opened (2)

      - \`code.txt:30\` (\`<id7>\`, request)
        - \`an added line\`
        - **Ada:** on a new line
      - \`old.txt\` (\`<id8>\`, removed 1 line)
        - \`old 2 27wr28\`
        - **Ada:** on a removed line

      ### Answered (1)

      - \`code.txt:1\` (\`<id1>\`)
        - \`line 1 o0x1j\`
        - **Ada:** to answer
        - **Ada:** an answer

      ### Resolved (1)

      - \`code.txt:2\` (\`<id2>\`)
        - \`line 2 27wr28\`
        - **Ada:** to resolve
      "
    `);
  });

  test("a rename moves a thread and orphans none", async () => {
    const repo = createRepo({ "code.txt": CODE });
    await (await repo.open()).add({ document: "code.txt", line: 4, body: "a" });
    repo.commit();
    repo.git("switch", "-qc", "topic");
    repo.git("mv", "code.txt", "moved.txt");
    expect(await reviewed(repo)).toEqual({ moved: ["a"] });
    repo.commit();
    expect(await reviewed(repo, "main..topic")).toEqual({ moved: ["a"] });
    expect(await reviewed(repo, "HEAD")).toEqual({});
  });

  test("tells a deleted comment from one that was dropped from the logs", async () => {
    const repo = createRepo({ a: "a\n", b: "b\n" });
    const margin = await repo.open();
    const { id } = await margin.add({ document: "a", body: "secret" });
    await margin.add({ document: "b", body: "dropped" });
    repo.commit();
    await margin.delete({ id });
    rmSync(repo.path(".comments/logs/b.jsonl"));
    expect(await reviewed(repo)).toEqual({ deleted: [""], gone: ["dropped"] });
  });

  test("no name, path, passage or body brings markup into the Markdown", async () => {
    const hostile = "` `` </li><img src=x> [a](b) ![c](d) **e** www.a.b/\\<i> http://a.b/<i> &lt; @bo fixes #12 <!--";
    const document = "`a` <b>\n# c.txt";
    const repo = onTopic({ [document]: `${hostile}\n\`\`\`\n` });
    const margin = await repo.open({ author: { id: "x", name: "** <u> [x](y) " } });
    await margin.add({ document, line: "1-2", body: `# Title\n\n${hostile}\n\`\`\`\n- item` });
    const markdown = succeeded(await cli(repo, ["review", "--format", "markdown"]));
    const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];
    const nodes = nodesOf(fromMarkdown(markdown, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] }));
    const countOf = (type: string) => nodes.filter((node) => node.type === type).length;
    expect(["html", "link", "image", "code", "heading", "strong", "listItem"].map(countOf)).toEqual([
      0, 0, 0, 0, 2, 1, 3,
    ]);
    const prose = nodes.flatMap((node) => (node.type === "text" ? node.value : [])).join("");
    expect(prose).not.toMatch(/@bo|#12/);
    expect(prose.replaceAll("\u2060", "")).toContain(hostile);
  });
});

describe("other revisions", () => {
  test("list and show read a remote's branch without a checkout, and list filters by branch", async () => {
    const { repo, ids } = await busyBranch();
    repo.commit();
    repo.git("switch", "-q", "main");
    const clone = repo.clone();
    const margin = await clone.open();
    const ref = "origin/topic";
    expect(await margin.list({ ref, document: "code.txt", branch: "topic" })).toMatchObject([
      { body: "on a new line", location: { start: { line: 30 }, text: "an added line" } },
    ]);
    expect(await margin.list({ branch: "topic" })).toEqual([]);
    expect(await margin.list({ ref, branch: "main" })).toHaveLength(5);
    expect((await margin.show({ id: ids[0], ref })).replies).toMatchObject([{ body: "an answer" }]);
    expect((await margin.show({ id: ids[4], ref })).comment.location.start.line).toBe(29);
    await expect(margin.show({ id: ids[6] })).rejects.toMatchObject({ code: 2 });
    expect(await margin.list({ ref: "HEAD~1" })).toEqual([]);
    expect(clone.git("status", "--porcelain")).toBe("");
  });

  test.each([
    ["review", "nope"],
    ["review", "nope..HEAD"],
    ["review", "main..nope"],
    ["list", "--ref", "nope"],
    ["show", "abcd", "--ref", "nope"],
    ["log", "--since", "nope"],
    ["log", "--ref", "nope"],
  ])("%s %s says what to do about a bad one", async (...args) => {
    expect(await cli(onTopic(), args)).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/unknown revision 'nope'\nhint: .*git fetch/),
    });
  });
});

test("a log that the branch left alone counts if its document was edited, under any name, or its thread was", async () => {
  const files = { "edited.txt": CODE, "old.txt": numbered(9, "old"), "still.txt": numbered(9, "still") };
  const repo = createRepo(files);
  const margin = await repo.open();
  for (const document of Object.keys(files)) await margin.add({ document, line: 2, body: document });
  repo.commit();
  repo.git("mv", "old.txt", "new.txt");
  repo.commit();
  repo.git("switch", "-qc", "topic");
  expect(await reviewed(repo)).toEqual({});

  for (const path of ["edited.txt", "new.txt"]) repo.write(path, repo.read(path).replace(/\n.*/, "$&, and more"));
  const log = ".comments/logs/still.txt.jsonl";
  const before = repo.read(log);
  await margin.reply({ id: JSON.parse(before).id, body: "from another log" });
  repo.write(".comments/logs/other.txt.jsonl", repo.read(log).slice(before.length));
  repo.write(log, before);
  expect(await reviewed(repo)).toEqual({
    changed: ["edited.txt", "old.txt"],
    touched: ["edited.txt", "old.txt"],
    answered: ["still.txt"],
    replies: ["from another log"],
  });
});

import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { BO, createRepo, Repo, Sandbox } from "../support/sandbox.ts";
import { eventually, rangeOf, startEditor, uriOf } from "./support.ts";

const TEXT = "# Foxes\n\nThe 🦊 quick **brown fox** jumps over the lazy dog.\n\nRetries stop after three attempts.\n";
const AS_BO = { authorId: BO.id, authorName: BO.name };

async function scene(text = TEXT) {
  const repo = createRepo({ "doc.md": text });
  const library = await repo.open();
  const { id } = await library.add({ document: "doc.md", quote: "brown fox", body: "Which fox?", ...AS_BO });
  const editor = await startEditor([repo]);
  const buffer = await editor.open(repo, "doc.md");
  await eventually(buffer.marked).toEqual(["brown fox"]);
  return { repo, library, id, editor, buffer };
}

test.each([
  ["LF", TEXT],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
])("a thread follows unsaved typing, with %s", async (_, text) => {
  const { repo, buffer } = await scene(text);
  await buffer.type(text.replace("The 🦊", `New 👩‍👩‍👧 lines.${text.includes("\r") ? "\r\n" : "\n"}The 🦊🦊`));
  await eventually(buffer.marked).toEqual(["brown fox"]);
  await buffer.type(buffer.text.replace("brown fox", "brown old fox"));
  await eventually(buffer.notes).toEqual(["Bo: Which fox? (passage changed)"]);
  expect(buffer.marked()).toEqual(["brown old fox"]);
  await buffer.type("");
  await eventually(buffer.notes).toEqual(["Bo: Which fox? (orphaned)"]);
  await buffer.type(text);
  await eventually(buffer.notes).toEqual(["Bo: Which fox?"]);
  expect(repo.read("doc.md")).toBe(text);
});

test("an orphan shows where its passage was, as typed and as saved", async () => {
  const text = "# Foxes\n\nA first paragraph stays.\n\nThe quick brown fox jumps.\n\nA last one stays as well.\n";
  const { repo, editor, buffer } = await scene(text);
  repo.commit();
  const shown = () => editor.diagnostics.get(buffer.uri).map(({ range, message }) => [range.start.line, message]);
  const shorter = text.replace("The quick brown fox jumps.\n\n", "");
  await buffer.type(`Above.\n\n${shorter}`);
  await eventually(shown).toEqual([[6, "Bo: Which fox? (orphaned)"]]);
  repo.write("doc.md", shorter);
  await buffer.close();
  await eventually(shown).toEqual([[4, "Bo: Which fox? (orphaned)"]]);
});

test("a closed document goes back to the places in its saved text", async () => {
  const { editor, buffer } = await scene();
  const line = () => editor.diagnostics.get(buffer.uri)[0].range.start.line;
  await buffer.type(`Above.\n\n${TEXT}`);
  await eventually(line).toBe(4);
  await buffer.close();
  await eventually(line).toBe(2);
});

test("a hover shows the conversation, in which nothing loads or acts", async () => {
  const { library, id, buffer } = await scene();
  const body =
    "[run](command:workbench.action.quit) ![pixel](https://example.com/p.png) <img src=x> `vec![1](a)`\n\n```\nopen";
  await library.reply({ id, body });
  await library.reply({ id, body: "Last.", authorId: "x", authorName: "[X](command:x)" });
  await eventually(buffer.notes).toEqual(["Bo: Which fox? (2 replies)"]);
  const hover = await buffer.hover("fox**");
  expect(hover.replace(/\d{4}-\d\d-\d\d/g, "DATE").replace(/(?<=DATE · )\w+/, "ID")).toMatchInlineSnapshot(`
    "**Bo** · DATE · ID

    > Which fox?

    **Ada** · DATE

    > \\[run\\](command:workbench.action.quit) ⁠[pixel](<https://example.com/p.png>) \\<img src=x> \`vec![1](a)\`
    >
    > \`\`\`
    > open

    **\\[X\\](command:x)** · DATE

    > Last."
  `);
  expect(await buffer.hover("Retries")).toBeUndefined();
});

test("code actions resolve, reopen and dismiss, and none is offered for fixing on save", async () => {
  const { library, buffer } = await scene();
  const titles = async () => (await buffer.actions("brown")).map(({ title }) => title);
  const status = async () => (await library.list({ status: "all" }))[0].status;
  expect(await titles()).toEqual([
    `Reply to Bo's "Which fox?"`,
    `Resolve Bo's "Which fox?"`,
    `Dismiss Bo's "Which fox?"`,
    "Comment on the selection",
  ]);
  expect(await buffer.actions("brown", { only: ["source.fixAll"] })).toEqual([]);
  await buffer.act("brown", "Resolve");
  expect([await status(), buffer.marked()]).toEqual(["resolved", []]);
  await buffer.act("brown", "Reopen");
  expect([await status(), buffer.marked()]).toEqual(["open", ["brown fox"]]);
  await buffer.act("brown", "Dismiss");
  expect(await status()).toBe("dismissed");
});

test("the actions of a thread are offered on all its line, unless the cursor picks out another", async () => {
  const { library, buffer } = await scene();
  const resolvable = async (words) =>
    (await buffer.actions(words)).map(({ title }) => title).filter((title) => title.startsWith("Resolve"));
  await library.add({ document: "doc.md", quote: "lazy dog", body: "Rude." });
  await eventually(buffer.marked).toEqual(["brown fox", "lazy dog"]);
  expect(await resolvable("jumps")).toEqual([`Resolve Bo's "Which fox?"`, `Resolve Ada's "Rude."`]);
  expect(await resolvable("lazy")).toEqual([`Resolve Ada's "Rude."`]);
  expect(await resolvable("Retries")).toEqual([]);
});

test("what a branch switch, a pull or a rename brings shows without a restart", async () => {
  const { repo, library, editor, buffer } = await scene();
  repo.commit();
  repo.git("switch", "--quiet", "--create", "topic");
  await library.add({ document: "doc.md", quote: "three", body: "Five?" });
  repo.commit();
  await eventually(buffer.marked).toEqual(["brown fox", "three"]);
  repo.git("switch", "--quiet", "main");
  await eventually(buffer.marked).toEqual(["brown fox"]);
  repo.git("pull", "--quiet", ".", "topic");
  await eventually(buffer.marked).toEqual(["brown fox", "three"]);
  repo.git("mv", "doc.md", "new name.md");
  await eventually(() => editor.diagnostics.get(uriOf(repo, "new name.md"))?.length).toBe(2);
  expect(buffer.marked()).toEqual([]);
});

test("in the side layout, what others write shows, and a comment leaves the work tree alone", async () => {
  const repo = createRepo({ "doc.md": TEXT });
  const library = await repo.open();
  await library.init({ layout: "side" });
  const editor = await startEditor([repo]);
  const buffer = await editor.open(repo, "doc.md");
  await editor.run("margin.add", { uri: buffer.uri, range: rangeOf(TEXT, "lazy"), body: "Rude." });
  await library.add({ document: "doc.md", body: "Too short.", ...AS_BO });
  await eventually(buffer.notes).toEqual(["Bo: Too short. (on the whole file)", "Ada: Rude."]);
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("folders come and go, each under the name that the editor has for it", async () => {
  const sandbox = new Sandbox();
  const [first, second] = [sandbox.repo({ "a.txt": "one\n" }), sandbox.repo({ "sub/b.txt": "two\n" })];
  await (await first.open()).add({ document: "a.txt", line: 1, body: "First" });
  await (await second.open()).add({ document: "sub/b.txt", body: "Second" });
  const linked = new Repo(sandbox, `${second.dir}-link`);
  symlinkSync(second.dir, linked.dir);
  const editor = await startEditor([first]);
  const shown = () => [...editor.diagnostics].flatMap(([uri, { length }]) => (length > 0 ? [uri] : []));
  await eventually(shown).toEqual([uriOf(first, "a.txt")]);
  await editor.connection.sendNotification("workspace/didChangeWorkspaceFolders", {
    event: { added: [{ uri: uriOf(linked, "sub"), name: "" }], removed: [{ uri: uriOf(first), name: "" }] },
  });
  await eventually(shown).toEqual([uriOf(linked, "sub/b.txt")]);
});

test("outside a repository it says nothing, until there is one", async () => {
  const folder = new Sandbox().folder("plain", { "doc.md": TEXT });
  const editor = await startEditor([folder]);
  const buffer = await editor.open(folder, "doc.md");
  const textDocument = { uri: "untitled:Untitled-1", languageId: "text", version: 1, text: "" };
  await editor.connection.sendNotification("textDocument/didOpen", { textDocument });
  expect([await buffer.actions("fox"), await buffer.hover("fox")]).toEqual([[], undefined]);
  expect([editor.messages, editor.diagnostics.size]).toEqual([[], 0]);
  const argument = { uri: buffer.uri, range: rangeOf(TEXT, "lazy"), body: "Rude." };
  await expect(editor.run("margin.add", argument)).rejects.toThrow("not in a git repository");
  folder.git("init", "--quiet");
  await editor.run("margin.add", argument);
  expect(buffer.marked()).toEqual(["lazy"]);
});

test("a plug-in is sent whole threads of every status, and no diagnostics", async () => {
  const repo = createRepo({ "doc.md": TEXT });
  const library = await repo.open();
  const { id } = await library.add({ document: "doc.md", quote: "three", suggest: "five", ...AS_BO });
  await library.dismiss({ id, body: "No." });
  const editor = await startEditor([repo], { plugin: true });
  const { uri } = await editor.open(repo, "doc.md", `\n${TEXT}`);
  await eventually(() => editor.threads.get(uri)).toMatchObject({
    root: uriOf(repo),
    path: "doc.md",
    version: 1,
    threads: [
      {
        id,
        label: "dismissed, suggestion",
        canApply: false,
        range: rangeOf(`\n${TEXT}`, "three"),
        messages: [{ author: "Bo" }, { author: "Ada", body: "No." }],
      },
    ],
  });
  expect(editor.diagnostics.size).toBe(0);
  expect(await editor.quit()).toBe(0);
});

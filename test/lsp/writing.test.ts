import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { eventually, rangeOf, startEditor } from "./support.ts";

const TEXT = "# Retries\n\nA 🦊 stops after **three** attempts, see [the log](log.md).\n\nIt waits a second.\n";

async function scene(text = TEXT, options = {}) {
  const repo = createRepo({ "doc.md": text });
  const [library, editor] = await Promise.all([repo.open(), startEditor([repo], options)]);
  const buffer = await editor.open(repo, "doc.md");
  const statuses = async () => (await library.list({ status: "all" })).map(({ status }) => status);
  return { repo, library, editor, buffer, statuses };
}

function write(uri, text) {
  writeFileSync(fileURLToPath(uri), text + readFileSync(fileURLToPath(uri), "utf8"));
}

test("a comment on unsaved text is on that text, before and after saving", async () => {
  const { repo, library, editor, buffer } = await scene();
  await buffer.type(`Typed 🦊 just now.\n\n${TEXT}`);
  await editor.run("margin.add", { uri: buffer.uri, range: rangeOf(buffer.text, "just now"), body: "When?" });
  expect([buffer.marked(), repo.read("doc.md")]).toEqual([["just now"], TEXT]);
  repo.write("doc.md", buffer.text);
  expect(await library.list()).toMatchObject([{ body: "When?", location: { state: "exact", text: "just now" } }]);
});

test("a cursor, whole lines and bare markup stand for lines, and no range for the document", async () => {
  const { editor, buffer } = await scene();
  const at = (line, character) => ({ line, character });
  const selected = async (start, end = start) => {
    const { location } = await editor.run("margin.add", { uri: buffer.uri, range: start && { start, end }, body: "x" });
    return location?.text;
  };
  const lines = TEXT.split("\n");
  const address = rangeOf(TEXT, "log.md");
  expect(await selected(at(4, 3))).toBe(lines[4]);
  expect(await selected(at(5, 0))).toBe(lines[4]);
  expect(await selected(at(0, 0), at(3, 0))).toBe(lines.slice(0, 3).join("\n"));
  expect(await selected(address.start, address.end)).toBe(lines[2]);
  expect(await selected(at(4, 2 ** 31 - 1), at(4, 9))).toBe("a second.");
  expect(await selected(null)).toBeUndefined();
});

test("bad commands say what is wrong, and write nothing", async () => {
  const { repo, editor, buffer } = await scene();
  const { uri } = buffer;
  const unsaved = await editor.open(repo, "new.md", "Words.\n");
  await expect(editor.run("margin.add", { uri, body: " " })).rejects.toThrow(/empty/);
  await expect(editor.run("margin.add", { uri, range: "3", body: "x" })).rejects.toThrow("invalid argument");
  await expect(editor.run("margin.add", { uri: unsaved.uri, body: "x" })).rejects.toThrow("has never been saved");
  await expect(editor.run("margin.reply", { uri, id: "abcdef" })).rejects.toThrow("No such comment");
  await expect(editor.run("toString", { uri })).rejects.toThrow("Unknown command");
  expect([repo.git("status", "--porcelain"), editor.shownFiles]).toEqual(["", []]);
});

test("a file that opens is sent when it is saved, on the text that was selected, and edits when saved again", async () => {
  const { library, editor, buffer } = await scene();
  const { uri } = await buffer.act("a second", "Comment on");
  expect(editor.shownFiles).toEqual([uri]);
  await buffer.type(`Typed meanwhile.\n\n${TEXT}`);
  write(uri, "Too long.");
  await eventually(buffer.notes).toEqual(["Ada: Too long."]);
  expect(buffer.marked()).toEqual(["a second"]);
  write(uri, "Really. ");
  await eventually(buffer.notes).toEqual(["Ada: Really. Too long."]);

  const [reply, unused] = [await buffer.act("a second", "Reply"), await buffer.act("a second", "Reply")];
  write(reply.uri, "Saved while quitting.");
  await editor.quit();
  expect((await library.list({ parent: "all" })).map(({ body }) => body)).toEqual([
    "Really. Too long.",
    "Saved while quitting.",
  ]);
  expect([uri, reply.uri, unused.uri].filter((file) => existsSync(fileURLToPath(file)))).toEqual([]);
});

test("a file that cannot be sent is kept, and an editor that opens none is told its path", async () => {
  const { repo, library, editor, buffer } = await scene(TEXT, { canShow: false });
  const { id } = await library.add({ document: "doc.md", body: "Soon gone." });
  const { uri } = await editor.run("margin.reply", { uri: buffer.uri, id });
  await eventually(() => editor.messages.join()).toContain(`in ${fileURLToPath(uri)}. Saving sends it.`);
  rmSync(repo.path(".comments"), { recursive: true });
  write(uri, "Three paragraphs.");
  await eventually(() => editor.messages.join()).toContain(`Your text is kept in ${fileURLToPath(uri)}`);
  await editor.quit();
  expect(readFileSync(fileURLToPath(uri), "utf8")).toContain("Three paragraphs.");
});

test.each(["\n", "\r\n"])(
  "a suggestion is an edit of the buffer, and undoing it reopens the thread (%j)",
  async (end) => {
    const saved = TEXT.replaceAll("\n", end);
    const { repo, library, buffer, statuses } = await scene(saved);
    await library.add({ document: "doc.md", line: 5, suggest: "It waits 🦝.\nThen it goes on." });
    const typed = `Unsaved 🦊.${end}${end}${saved}`;
    await buffer.type(typed);
    await eventually(buffer.marked).toEqual(["It waits a second."]);
    await buffer.act("waits", "Apply");
    expect(buffer.text).toBe(typed.replace("a second.", `🦝.${end}Then it goes on.`));
    expect([repo.read("doc.md"), await statuses()]).toEqual([saved, ["resolved"]]);
    await buffer.type(typed);
    await eventually(statuses).toEqual(["open"]);
  },
);

test("suggestions whose edits come back, by a redo or from a stash, are resolved again", async () => {
  const { library, buffer, statuses } = await scene();
  await library.add({ document: "doc.md", quote: "three", suggest: "five" });
  await library.add({ document: "doc.md", quote: "second", suggest: "minute" });
  await eventually(buffer.marked).toHaveLength(2);
  await buffer.act("three", "Apply");
  const withOne = buffer.text;
  await buffer.act("second", "Apply");
  const withBoth = buffer.text;
  const typedOn = `${withBoth}\nMore.\n`;
  for (const [text, expected] of [
    [withOne, ["resolved", "open"]],
    [TEXT, ["open", "open"]],
    [withOne, ["resolved", "open"]],
    [withBoth, ["resolved", "resolved"]],
    [typedOn, ["resolved", "resolved"]],
    [TEXT, ["open", "open"]],
    [typedOn, ["resolved", "resolved"]],
  ]) {
    await buffer.type(text);
    await eventually(statuses).toEqual(expected);
  }
  await buffer.close();
  await eventually(statuses).toEqual(["open", "open"]);
});

test("a suggestion stays resolved only if its edit is made and saved", async () => {
  const { repo, library, editor, buffer, statuses } = await scene();
  const { id } = await library.add({ document: "doc.md", quote: "three", suggest: "five" });
  const apply = () => editor.run("margin.apply", { uri: buffer.uri, id });
  editor.refusesEdits = true;
  await expect(apply()).rejects.toThrow("did not make the edit");
  editor.refusesEdits = false;
  await buffer.type(TEXT.replace("three", "four"));
  await expect(apply()).rejects.toThrow();
  expect(await statuses()).toEqual(["open"]);

  await buffer.type(TEXT);
  await apply();
  await buffer.close();
  await eventually(statuses).toEqual(["open"]);

  const again = await editor.open(repo, "doc.md");
  await apply();
  repo.write("doc.md", again.text);
  await editor.quit();
  expect([repo.read("doc.md"), await statuses()]).toEqual([TEXT.replace("three", "five"), ["resolved"]]);
});

test("an orphan is re-attached to a selection", async () => {
  const { library, buffer } = await scene();
  await library.add({ document: "doc.md", quote: "waits a second", body: "Too long." });
  await buffer.type("Nothing of that is left, but a pause.\n");
  await eventually(buffer.notes).toEqual(["Ada: Too long. (orphaned)"]);
  await buffer.act("a pause", "Re-attach");
  expect([buffer.marked(), buffer.notes()]).toEqual([["a pause"], ["Ada: Too long."]]);
});

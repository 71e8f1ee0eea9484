import { expect, test } from "vitest";
import { loadGroups } from "../../lib/cli/help.ts";
import * as library from "../../lib/index.ts";
import * as selectors from "../../lib/selectors/index.ts";
import { createRepo } from "../support/sandbox.ts";

test("each export is a decision, because it must keep working", () => {
  expect(Object.keys(library).sort()).toEqual(["MarginError", "openRepository"]);
  expect(Object.keys(selectors).sort()).toEqual([
    "parse",
    "specificResourceToUri",
    "stringify",
    "uriToSpecificResource",
  ]);
});

test("the library has a method for every command but the servers, and only one more", async () => {
  const { root: _, ...repository } = await createRepo().open();
  const methods = Object.entries(repository).flatMap(([name, value]) =>
    typeof value === "function" ? [name] : Object.keys(value).map((inner) => `${name} ${inner}`),
  );
  const inCamelCase = ({ name }) => name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
  const commands = (await loadGroups()).flatMap((group) => group.commands.map(inCamelCase));
  expect([...methods, "lsp", "mcp", "serve"].sort()).toEqual([...commands, "threads"].sort());
});

test("the methods that are not plain operations work, and errors are MarginErrors", async () => {
  const repository = await createRepo({ "a.md": "Text.\n" }).open();
  const seen: string[] = [];
  const watcher = await repository.watch(({ type }) => seen.push(type));
  const { cursor } = await repository.wait({ timeout: 0 });
  await repository.add({ document: "a.md", body: "Hi", authorId: "bot", authorName: "Bot" });
  expect((await repository.wait({ after: cursor })).events).toHaveLength(1);
  await expect.poll(() => seen.length, { timeout: 30_000 }).toBe(2);
  await watcher.close();
  await expect(repository.wait({}, { signal: AbortSignal.abort(new Error("enough")) })).rejects.toThrow("enough");
  await expect(repository.show({ id: "zzzz" })).rejects.toBeInstanceOf(library.MarginError);
});

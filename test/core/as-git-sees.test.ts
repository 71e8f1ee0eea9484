import { renameSync, symlinkSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { asGitSpells, pathWithin } from "../../lib/store/files.ts";
import { createRepo } from "../support/sandbox.ts";

const numbered = (word: string, count = 9) => Array.from({ length: count }, (_, n) => `${word} ${n + 1}\n`).join("");
const places = (comments) => comments.map(({ documentId, location }) => [documentId, location?.state]);

function withFilter(files, clean: string, smudge = "cat") {
  const repo = createRepo();
  repo.git("config", "filter.f.clean", clean);
  repo.git("config", "filter.f.smudge", smudge);
  for (const [path, text] of Object.entries({ ".gitattributes": "*.txt filter=f\n", ...files })) repo.write(path, text);
  repo.commit();
  repo.git("switch", "-qc", "work");
  return repo;
}

describe("a clean filter", () => {
  test("that strips lines: the diff's numbers are mapped to the file's, and stripped text is never stored", async () => {
    const text = numbered("msg", 12).replace(/^/gm, "#: hunter2\n").slice(0, -11);
    const repo = withFilter({ "a.txt": text }, "grep -v '^#:'");
    repo.write("a.txt", text.replace("msg 10", "msg TEN"));
    const margin = await repo.open();
    await margin.add({ document: "a.txt", line: 10, body: "untouched" });
    const added = await margin.add({ document: "a.txt", newLine: 10, body: "changed" });
    expect(added.location).toMatchObject({ text: "msg TEN", start: { line: 20 } });
    expect((await margin.review({})).touched.map(({ body }) => body)).toEqual(["changed"]);
    expect((await margin.diff({})).files[0].threads.map(({ line }) => line)).toEqual([5, 10]);
    expect((await margin.add({ document: "a.txt", oldLine: 10, body: "old" })).selectors[0].exact).toBe("msg 10");
    await expect(margin.add({ document: "a.txt", line: 1, body: "x" })).rejects.toThrow("keeps this text out of git");
    repo.git("sparse-checkout", "set", "--no-cone", "*.txt", "/.comments/");
    expect((await margin.add({ document: "a.txt", newLine: 10, body: "sparse" })).location.text).toBe("msg TEN");
    expect(repo.read(".comments/logs/a.txt.jsonl")).not.toMatch(/hunter|ter2/);
  });

  test("that encrypts: only the whole file takes a comment, unless forced", async () => {
    const rot13 = "tr a-z n-za-m";
    const repo = withFilter({ "s.txt": "alpha\nlaunch in may\nomega\n" }, rot13, rot13);
    const margin = await repo.open();
    const { id } = await margin.add({ document: "s.txt", body: "whole" });
    repo.write("s.txt", "alpha\nlaunch in june\nomega\n");
    for (const selection of [{ line: 1 }, { quote: "aun" }, { newLine: 2 }, { oldLine: 2 }])
      await expect(margin.add({ document: "s.txt", body: "x", ...selection })).rejects.toThrow(/a filter/);
    await expect(margin.reanchor({ id, line: 2 })).rejects.toThrow(/a filter/);
    expect(repo.read(".comments/logs/s.txt.jsonl")).not.toMatch(/alpha|launch/);

    expect((await margin.reanchor({ id, line: 2, force: true })).location.text).toBe("launch in june");
    repo.write("s.txt", "alpha\nlaunch in july\nomega\n");
    await margin.reanchor({ all: true });
    expect(repo.read(".comments/logs/s.txt.jsonl")).not.toContain("july");
  });

  test.each(["", "*.txt -filter\n"])("that is named only in the index still counts, over %j on disk", async (above) => {
    const files = { ".gitattributes": above, "app/.gitattributes": "*.txt filter=f\n", "app/s.txt": "key = hunter2\n" };
    const repo = withFilter(files, "base64", "base64 -d");
    repo.git("sparse-checkout", "set", "--no-cone", "/.gitattributes", "*.txt");
    const margin = await repo.open();
    await expect(margin.add({ document: "app/s.txt", line: 1, body: "x" })).rejects.toThrow(/a filter/);
  });

  test("still counts for an edited file that stays outside a cone", async () => {
    const repo = withFilter(
      { ".gitattributes": "", "app/.gitattributes": "*.txt filter=f\n", "app/s.txt": "key = hunter2\n" },
      "base64",
      "base64 -d",
    );
    repo.append("app/s.txt", "more\n");
    repo.git("sparse-checkout", "set", "--cone", "--sparse-index", "docs");
    const margin = await repo.open();
    await expect(margin.add({ document: "app/s.txt", line: 1, body: "x" })).rejects.toThrow(/a filter/);
  });

  test("that encrypts: a forced comment, which has no context, does not pass to a copy of its line", async () => {
    const sections = (...names) => names.map((name) => `[${name}]\nenabled = true\ntoken = ${name}key\n\n`).join("");
    const repo = withFilter({ "s.txt": sections("aa", "bb", "cc") }, "base64", "base64 -d");
    const margin = await repo.open();
    await margin.add({ document: "s.txt", line: 6, body: "x", force: true });
    repo.write("s.txt", sections("zz", "aa", "bb", "cc"));
    expect(await margin.list()).toMatchObject([{ location: { start: { line: 10 } } }]);
    repo.write("s.txt", sections("cc"));
    expect(places(await margin.list())).toEqual([["s.txt", "orphaned"]]);
  });

  test("that encrypts: no context, sign, import, page or git object gives the plain text away", async () => {
    const repo = withFilter({ "s.txt": "key = hunter2!?\nowner: nobody\n" }, "base64", "base64 -d");
    const margin = await repo.open();
    await expect(margin.add({ document: "s.txt", quote: "=", body: "x" })).rejects.toThrow(/a filter/);
    const { id } = await margin.add({ document: "s.txt", quote: "owner", suggest: "keeper", force: true });
    await margin.add({ document: "s.txt", quote: "key", body: "x", force: true });
    const note = { id: "a", author: "Bo", timestamp: "2026-01-01T00:00:00Z", text: "Old", resolved: false };
    const comments = [{ ...note, selected_text: "key = hunter1" }];
    repo.write("s.review.json", JSON.stringify({ mrsf_version: "1.0", document: "s.txt", comments }));
    await margin.import({ file: "s.review.json" });
    await margin.apply({ id });
    expect(repo.read("s.txt")).toContain("keeper: nobody");
    expect(await margin.list()).toHaveLength(2);
    expect(repo.read(".comments/logs/s.txt.jsonl")).not.toMatch(/hunter|!\?|nobody/);
    expect((await margin.export({ format: "html" })).contents).not.toContain("hunter");
    expect(repo.git("cat-file", "--batch-all-objects", "--batch")).not.toContain("hunter");
  });
});

test("the lines of an LFS pointer in the diff are not taken for the file's", async () => {
  const pointer = `printf 'version https://git-lfs.github.com/spec/v1\\noid sha256:%s\\nsize 9\\n' $(git hash-object --stdin)`;
  const repo = createRepo();
  repo.git("config", "filter.lfs.clean", pointer);
  repo.write(".gitattributes", "*.csv filter=lfs\n");
  repo.write("a.csv", numbered("row"));
  repo.commit();
  repo.git("switch", "-qc", "work");
  repo.append("a.csv", "row 10\n");
  const margin = await repo.open();
  for (const selection of [{ newLine: 2 }, { oldLine: 2 }])
    await expect(margin.add({ document: "a.csv", body: "x", ...selection })).rejects.toThrow("a filter rewrites");
  expect((await margin.add({ document: "a.csv", line: 2, body: "x" })).location.text).toBe("row 2");
});

test.each([
  ["file", "docs/old.md", "docs/new.md", "new.md", "docs/new.md"],
  ["folder", "docs", "manual", "manual", "manual/old.md"],
])("a symlink at the old name of a %s hides no thread", async (_, from, to, link, now) => {
  const repo = createRepo({ "docs/old.md": numbered("rule") });
  const margin = await repo.open();
  const { id } = await margin.add({ document: "docs/old.md", quote: "rule 4", suggest: "rule four" });
  repo.commit();
  renameSync(repo.path(from), repo.path(to));
  symlinkSync(link, repo.path(from));
  expect(places(await margin.list({ document: now }))).toEqual([[now, "exact"]]);
  repo.commit();
  repo.append(now, numbered("\nSomething altogether different, and much more of it", 40));
  repo.commit();
  for (const input of [{ document: now }, { document: from }, { document: now, ref: "HEAD" }])
    expect(places(await margin.list(input))).toEqual([[now, "exact"]]);
  await margin.apply({ id });
  expect(repo.read(now)).toContain("rule four");
});

test("a file that the branch deletes takes comments, which are no orphans", async () => {
  const repo = createRepo({ "gone.txt": "one\ntwo\n", "kept.txt": "Other words\n" });
  repo.git("switch", "-qc", "work");
  repo.git("rm", "-q", "gone.txt");
  repo.commit();
  const margin = await repo.open();
  await margin.add({ document: "gone.txt", body: "Why?" });
  await margin.add({ document: "gone.txt", line: 2, base: "main", body: "Needed" });
  await expect(margin.add({ document: "never.txt", body: "x" })).rejects.toThrow("no such document");
  await margin.prune({});
  const listed = await margin.list({ document: "gone.txt" });
  expect(listed.map(({ body, removed }) => [body, Boolean(removed)]).sort()).toEqual([
    ["Needed", true],
    ["Why?", true],
  ]);
  expect((await margin.diff({})).files[0].threads).toHaveLength(2);
});

test("a moved submodule is a change that takes a comment, and its files belong to it", async () => {
  const repo = createRepo({ "a.md": "Text\n" });
  repo.git("submodule", "add", repo.sandbox.repo({ "lib.md": "Inner\n" }, "inner").dir, "lib");
  repo.commit();
  repo.git("switch", "-qc", "work");
  repo.git("-C", "lib", "commit", "-q", "--allow-empty", "-m", "Move");
  const margin = await repo.open();
  await margin.add({ document: "lib", body: "Why this bump?" });
  repo.commit();
  expect((await margin.diff({})).files).toMatchObject([{ path: "lib", threads: [{ line: null }] }]);
  for (const listed of [
    margin.list({ document: "lib" }),
    margin.list({ ref: "HEAD" }),
    (await repo.clone().open()).list(),
  ])
    expect(places(await listed)).toEqual([["lib", undefined]]);
  expect(await margin.prune()).toEqual([]);

  repo.git("worktree", "add", "-q", "-b", "nested", "trees/nested");
  for (const [document, inner] of [
    ["lib/lib.md", "lib"],
    ["trees/nested/a.md", "trees/nested"],
  ])
    await expect(margin.add({ document, body: "x" })).rejects.toThrow(`belongs to the repository in '${inner}'`);
  expect((await margin.add({ document: "lib/lib.md", body: "x", force: true })).documentId).toBe("lib/lib.md");
});

test("a name is the same whether its accents are composed or not", async () => {
  const [composed, decomposed] = ["NFC", "NFD"].map((form) => "café/é.md".normalize(form));
  const repo = createRepo({ [decomposed]: "Short\n" });
  const margin = await repo.open();
  await margin.add({ document: composed, line: 1, body: "x" });
  repo.git("rm", "-q", decomposed);
  repo.write(composed, `Short\n${numbered("A long new part of the text", 30)}`);
  repo.commit();
  for (const input of [{ document: composed }, { document: decomposed }, { document: "cafe\u0301" }, { ref: "HEAD" }])
    expect(places(await margin.list(input)), JSON.stringify(input)).toEqual([[composed, "exact"]]);
});

test("on macOS, names from the file system are composed as git composes them", ({ onTestFinished }) => {
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("darwin");
  onTestFinished(() => platform.mockRestore());
  expect([asGitSpells("e\u0301"), pathWithin("/r", "/r/e\u0301.md")]).toEqual(["\u00e9", "\u00e9.md"]);
});

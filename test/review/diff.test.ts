import { describe, expect, test } from "vitest";
import { BO } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { LAYOUTS, lines, onMain, replaceIn, topic } from "./rounds.ts";

/** The removed and added lines of each file. */
function edits({ files }) {
  const marks = { added: "+", removed: "-" };
  const changed = ({ hunks }) => hunks.flatMap(({ lines }) => lines.filter(({ kind }) => kind !== "context"));
  return Object.fromEntries(
    files.map((file) => [file.path, changed(file).map(({ kind, text }) => marks[kind] + text)]),
  );
}

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  test("each thread has its line, on the side where its text is", async () => {
    const { repo, ada, bo } = await topic(layout);
    await bo.add({ document: "a.txt", newLine: "9-10", body: "new" });
    await bo.add({ document: "a.txt", oldLine: 10, body: "old" });
    await bo.add({ document: "a.txt", body: "file" });
    await bo.add({ document: "b.txt", line: 2, body: "untouched" });
    await bo.add({ document: ".", body: "branch" });
    await ada.resolve({ id: (await bo.add({ document: "a.txt", line: 10, body: "closed" })).id });
    for (const range of [undefined, "main..topic"]) {
      const diff = await ada.diff({ range });
      expect(edits(diff)).toEqual({ "a.txt": ["-line 10", "+line ten"] });
      expect(diff.files[0].threads.map(({ comment, side, line }) => [comment.body, side, line]).sort()).toEqual([
        ["file", "new", null],
        ["new", "new", 10],
        ["old", "old", 10],
      ]);
      expect(diff.threads.map(({ comment }) => comment.body)).toEqual(["branch", "untouched"]);
    }
    repo.append("b.txt", "more\n");
    expect(edits(await ada.diff({ path: "b.txt" }))).toEqual({ "b.txt": ["+more"] });
    repo.commit();
    expect(edits(await ada.diff({ commit: "HEAD" }))).toEqual({ "b.txt": ["+more"] });
    expect((await ada.diff({ commit: "HEAD^" })).files[0].threads).toHaveLength(3);
  });

  test("since a review, and after a rebase, it has the author's edits and none of the base's", async () => {
    const { repo, bo } = await topic(layout, { "c.txt": lines(20, "c") });
    replaceIn(repo, "c.txt", "c 2\n", "c two\n");
    repo.write("new.txt", "new\n");
    repo.commit();
    await bo.requestChanges({ body: "Louder." });
    repo.git("commit", "--quiet", "--allow-empty", "--message", "Nothing");
    if (layout !== "side") repo.commit("Comments");
    onMain(repo, () => {
      replaceIn(repo, "a.txt", "line 8\n", "base eight\nand more\n");
      repo.append("b.txt", "base\n");
      repo.git("mv", "c.txt", "d.txt");
    });
    repo.git("rebase", "--quiet", "main");
    repo.git("reflog", "expire", "--expire=now", "--all");
    repo.git("gc", "--quiet", "--prune=now");
    expect(edits(await bo.diff({ sinceReview: true }))).toEqual({});

    replaceIn(repo, "a.txt", "line ten", "LINE TEN");
    repo.git("rm", "--quiet", "new.txt");
    repo.commit();
    const diff = await bo.diff({ sinceReview: true });
    expect(diff.since).toMatchObject({ kind: "verdict" });
    expect(edits(diff)).toEqual({ "a.txt": ["-line ten", "+LINE TEN"], "new.txt": ["-new"] });
  });
});

test("a line that was slipped in while resolving a conflict shows", async () => {
  const { repo, bo } = await topic();
  await bo.approve();
  repo.commit("Comments");
  onMain(repo, () => replaceIn(repo, "a.txt", "line 10\n", "line X\n"));
  expect(repo.run("git", ["merge", "main"]).code).toBe(1);
  repo.write("a.txt", lines(40).replace("line 10\n", "line X\nline ten\nslipped in\n"));
  repo.commit("Merge");
  const diff = await bo.diff({ sinceReview: true });
  expect(edits(diff)).toEqual({ "a.txt": ["+slipped in"] });
  expect(diff).toMatchObject({ files: [{ conflicted: true }], verdicts: [{ stale: true }] });
});

test("a comment counts as a review, and goes under the lines that the author then removed", async () => {
  const { repo, bo } = await topic();
  repo.append("b.txt", "console.debug(everything)\n");
  repo.commit();
  await bo.add({ document: "b.txt", line: 11, body: "Drop this." });
  repo.write("b.txt", lines(10, "b"));
  repo.commit();
  const diff = await bo.diff({ sinceReview: true });
  expect(diff).toMatchObject({
    since: { kind: "comment" },
    files: [{ path: "b.txt", threads: [{ side: "old", line: 11 }] }],
  });
});

test("a clone that lacks the reviewed commit shows the files that changed, whole", async () => {
  const { repo, bo } = await topic();
  await bo.approve();
  repo.append("b.txt", "more\n");
  repo.git("add", "--all");
  repo.git("commit", "--quiet", "--amend", "--no-edit");
  const warnings = [];
  const clone = await repo.clone().open({ author: BO, onWarning: ({ message }) => warnings.push(message) });
  expect(edits(await clone.diff({ range: "origin/main", sinceReview: true }))).toEqual({ "b.txt": ["+more"] });
  expect(warnings).toEqual([expect.stringContaining("this clone lacks")]);
});

test("a file's fingerprint is the same before and after its commit, whatever its name or kind", async () => {
  const { repo, ada } = await topic("single", { "old é.bin": Buffer.from([0, 1, 2]), "gone b/x.txt": "gone\n" });
  repo.write("old é.bin", Buffer.from([0, 1, 3]));
  repo.write('new "file" b/.txt', "new\n");
  repo.write("empty file", "");
  repo.git("rm", "--quiet", "gone b/x.txt");
  repo.git("mv", "b.txt", "moved b.txt");
  const fingerprints = async () => (await ada.diff()).files.map(({ path, fingerprint }) => [path, fingerprint]);
  const before = await fingerprints();
  expect(before.map(([, fingerprint]) => fingerprint.length)).toEqual([40, 40, 40, 40, 40, 40]);
  repo.commit();
  expect(await fingerprints()).toEqual(before);
});

test("a hunk names its function, and --stat gives a line for each file", async () => {
  const code = `int first() {\n${lines(8, "  a")}}\nint größer() {\n${lines(8, "  b")}}\n`;
  const { repo, bo } = await topic("side", { "c.c": code });
  replaceIn(repo, "c.c", "  b 7", "  b seven");
  repo.write("b2.txt", "\r@@ -1 +1 @@ no header\n");
  await bo.add({ document: "c.c", line: 1, body: "Why?" });
  const { stdout } = await cli(repo, ["diff"]);
  expect(stdout.match(/^ *@@.*/gm)?.map((line) => line.trim())).toEqual([
    "@@ -7,7 +7,7 @@ line 6",
    "@@ -0,0 +1,1 @@",
    "@@ -15,6 +15,6 @@ int größer() {",
  ]);
  expect((await cli(repo, ["diff", "--stat"])).stdout).toContain(
    "\n\na.txt  +1 -1\nb2.txt  +1 -0  added\nc.c  +1 -1  1 thread\n",
  );
});

test("a thread on the whole branch is moved only to a file that is named", async () => {
  const { bo } = await topic();
  const { id } = await bo.add({ document: ".", body: "Why?" });
  await expect(bo.reanchor({ id, line: 3 })).rejects.toMatchObject({ hint: "Name a file with 'document'." });
  expect(await bo.reanchor({ id, document: "a.txt", line: 3 })).toMatchObject({ documentId: "a.txt" });
  await expect(bo.reanchor({ id, document: "." })).rejects.toThrow("cannot be moved to the branch");
});

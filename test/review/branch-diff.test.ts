import { chmodSync, renameSync, rmSync, symlinkSync } from "node:fs";
import loadSqlite from "sql.js";
import { describe, expect, test } from "vitest";
import { readBranchDiff, resolveBase } from "../../lib/core/read/branch-diff.ts";
import { createRepo, type Repo } from "../support/sandbox.ts";
import { CODE, lineOf, numbered, onTopic } from "./story.ts";

const diffOf = async (repo: Repo, head?: string, env = {}) =>
  readBranchDiff(await repo.workspace({ env }), repo.git("rev-parse", "main"), head);
const baseOf = async (repo: Repo, revision?: string, head?: string) =>
  resolveBase(await repo.workspace(), revision, head);
const commit = (repo: Repo, name: string) => {
  repo.write(name, name);
  return repo.commit();
};

describe("readBranchDiff", () => {
  test("numbers both sides, and drops line endings", async () => {
    const repo = onTopic({ "a.txt": "\ufeffone\r\n-- two\r\n\r\nlast", "b.txt": Buffer.from("caf\xe9\n", "latin1") });
    repo.write("a.txt", "\ufeffone\r\n++ twö\r\nmore\r\n\r\nlast");
    repo.write("b.txt", "");
    const [a, b] = await diffOf(repo);
    expect(a.hunks).toEqual([
      {
        oldStart: 1,
        oldCount: 4,
        newStart: 1,
        newCount: 5,
        lines: [
          { kind: "context", oldLine: 1, newLine: 1, text: "one" },
          { kind: "removed", oldLine: 2, text: "-- two" },
          { kind: "added", newLine: 2, text: "++ twö" },
          { kind: "added", newLine: 3, text: "more" },
          { kind: "context", oldLine: 3, newLine: 4, text: "" },
          { kind: "context", oldLine: 4, newLine: 5, text: "last" },
        ],
      },
    ]);
    expect(b.hunks[0].lines).toEqual([{ kind: "removed", oldLine: 1, text: "café" }]);
  });

  test("gives the same for the work tree as for its commit, and leaves the index alone", async () => {
    const odd = 'ü "q" b/x\ty.txt';
    const repo = onTopic({ "old name.txt": CODE, gone: numbered(3, "g"), same: "s\n", run: "r\n", pic: "\0a" });
    renameSync(repo.path("old name.txt"), repo.path("new name.txt"));
    repo.append("new name.txt", "more\n");
    rmSync(repo.path("gone"));
    chmodSync(repo.path("run"), 0o755);
    symlinkSync("same", repo.path("link"));
    for (const [path, text] of Object.entries({ [odd]: "o\n", same: "s\n", empty: "", pic: "\0b", "x.log": "x" }))
      repo.write(path, text);
    repo.write(".git/info/exclude", "*.log\n");
    repo.write(".comments/logs/x.jsonl", "{}\n");
    const index = repo.readBytes(".git/index");
    const files = await diffOf(repo);
    expect(repo.readBytes(".git/index")).toEqual(index);
    expect(files.map((file) => [file.status, file.oldPath, file.path, file.isBinary, file.hunks.length])).toEqual([
      ["added", "empty", "empty", false, 0],
      ["deleted", "gone", "gone", false, 1],
      ["added", "link", "link", false, 1],
      ["renamed", "old name.txt", "new name.txt", false, 1],
      ["modified", "pic", "pic", true, 0],
      ["modified", "run", "run", false, 0],
      ["added", odd, odd, false, 1],
    ]);
    expect(await diffOf(repo, repo.commit())).toEqual(files);
  });

  test("leaves out a file that the workspace may not read", async () => {
    const repo = onTopic({ ".env": "SECRET=1\n", gone: "gone\n" });
    repo.git("rm", "--cached", ".env");
    repo.git("rm", "gone");
    repo.write(".git/info/exclude", ".env\n");
    const guarded = { ...(await repo.workspace()), mayRead: () => false };
    expect(await readBranchDiff(guarded, repo.git("rev-parse", "main"))).toMatchObject([{ path: "gone" }]);
  });

  test("neither obeys nor runs the user's diff settings", async () => {
    const repo = onTopic({ "ä/code.txt": `\n${CODE}`, ".gitattributes": "*.txt diff=mine\n" });
    repo.write("ä/code.txt", `\n${CODE.replace(lineOf(2), "x").replace(lineOf(12), "y")}`);
    repo.write("new.txt", "new\n");
    const plain = await diffOf(repo);
    expect(plain.map(({ hunks }) => hunks.length)).toEqual([1, 2]);
    const trap = "touch ran; cat";
    repo.append(
      ".git/config",
      `[diff]\nexternal = "${trap}"\nnoprefix\nmnemonicPrefix\nrelative\nsuppressBlankEmpty\ninterHunkContext = 20\n` +
        `context = 9\n[diff "mine"]\ntextconv = "${trap}"\ncommand = "${trap}"\n[color]\nui = always\n` +
        "[core]\nquotePath = false\nsplitIndex\n",
    );
    expect(await diffOf(repo, undefined, { GIT_EXTERNAL_DIFF: trap, GIT_DIFF_OPTS: "-u9" })).toEqual(plain);
    expect(repo.exists("ran")).toBe(false);
  });
});

describe("resolveBase", () => {
  test("is where the branch left the default branch, whichever copy of that is newer", async () => {
    const origin = createRepo({ a: "a" });
    origin.git("branch", "-m", "stable");
    const repo = origin.clone();
    const fetched = commit(origin, "fetched");
    repo.git("fetch", "-q");
    repo.git("switch", "-qc", "topic", "origin/stable");
    commit(repo, "work");
    expect(await baseOf(repo)).toEqual({ name: "stable", commit: fetched });

    repo.git("switch", "-q", "stable");
    repo.git("merge", "-q", "origin/stable");
    const unpushed = commit(repo, "unpushed");
    expect((await baseOf(repo)).commit).toBe(fetched);
    repo.git("switch", "-qc", "second");
    expect((await baseOf(repo)).commit).toBe(unpushed);
    expect((await baseOf(repo, undefined, "topic")).commit).toBe(fetched);
  });

  test("counts a merge in progress as made", async () => {
    const repo = onTopic();
    commit(repo, "ours");
    repo.git("switch", "-q", "main");
    const theirs = commit(repo, "theirs");
    repo.git("switch", "-q", "topic");
    repo.git("merge", "--no-commit", "main");
    expect((await baseOf(repo)).commit).toBe(theirs);
  });

  test("prefers the Graphite parent, from its ref or its database", async () => {
    const repo = onTopic();
    const topic = commit(repo, "one");
    repo.git("switch", "-qc", "middle");
    const middle = commit(repo, "two");
    repo.git("switch", "-qc", "top");
    const stackOn = (metadata: string) => {
      const blob = repo.run("git", ["hash-object", "-w", "--stdin"], { input: metadata }).stdout.trim();
      repo.git("update-ref", "refs/branch-metadata/top", blob);
    };
    for (const useless of ["not json", '{"parentBranchName":"deleted"}']) {
      stackOn(useless);
      expect((await baseOf(repo)).name).toBe("main");
    }
    stackOn('{"parentBranchName":"topic"}');
    expect(await baseOf(repo)).toEqual({ name: "topic", commit: topic });

    const database = new (await loadSqlite()).Database();
    database.run("CREATE TABLE branch_metadata (branch_name TEXT, parent_branch_name TEXT)");
    database.run("INSERT INTO branch_metadata VALUES ('top', 'middle')");
    repo.write(".git/.graphite_metadata.db", database.export());
    expect(await baseOf(repo)).toEqual({ name: "middle", commit: middle });
    // The built command must be able to load SQLite too.
    expect(repo.json(["review"]).base.name).toBe("middle");
  });

  test("says what to do when there is none", async () => {
    const refusal = (message: string, hint: string) => ({
      code: 3,
      message: expect.stringContaining(message),
      hint: expect.stringContaining(hint),
    });
    await expect(baseOf(createRepo())).rejects.toMatchObject(refusal("no commits", "Commit first"));
    const repo = onTopic();
    commit(repo, "work");
    for (const bad of ["nope", "--output=x", "", "HEAD:code.txt"])
      await expect(baseOf(repo, bad)).rejects.toMatchObject(refusal("unknown revision", "git fetch"));
    const shallow = repo.shallowClone();
    shallow.git("remote", "set-head", "origin", "--delete");
    await expect(baseOf(shallow)).rejects.toMatchObject(refusal("cannot tell", "origin/main"));
    shallow.git("fetch", "-q", "--depth=1", "origin", "main:main");
    await expect(baseOf(shallow)).rejects.toMatchObject(refusal("no commit in common", "--unshallow"));
  });
});

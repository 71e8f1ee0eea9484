import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { openWorkspace } from "../../lib/core/workspace.ts";
import { isTrue, readSettings } from "../../lib/git/settings.ts";
import { createRepo, MARGIN, Repo } from "../support/sandbox.ts";
import { bodies, comment, commitComment, expectSettled, GUIDE, LOG, startBranches } from "./story.ts";

/** A union merge would undo nothing here, so only the driver passes. */
async function expectDriverRuns(repo) {
  const before = await bodies(repo);
  await commitComment(repo, "kept");
  const regretted = await commitComment(repo, "regretted");
  await commitComment(repo, "last");
  repo.git("revert", "--no-edit", regretted);
  await expectSettled(repo, [...before, "kept", "last"]);
}

test("with core.autocrlf, logs stay LF, quotes hold in CRLF documents, and merges repeat nothing", async () => {
  const repo = createRepo(GUIDE);
  await (await repo.open()).add({ document: "guide.md", quote: "brown fox", body: "base" });
  repo.commit();
  const windows = repo.clone("windows", "--config", "core.autocrlf=true");
  expect(windows.read("guide.md")).toContain("\r\n");
  expect(await (await windows.open()).list({})).toEqual(await (await repo.open()).list({}));

  await commitComment(repo, "unix");
  await commitComment(windows, "windows");
  windows.git("pull", "--no-edit");
  await expectSettled(windows, ["base", "unix", "windows"]);
  expect(windows.read(LOG)).toMatch(/^(?:[^\r\n]+\n){3}$/);
});

test("the user's rules for build/, logs/ and *.jsonl hide no log from git", async () => {
  const repo = createRepo({ ...GUIDE, "build/notes.md": "Notes\n" });
  repo.write(".gitignore", "build/\nlogs/\n*.jsonl\n*.json\n");
  await comment(repo, "on the guide");
  await (await repo.open()).add({ document: "build/notes.md", body: "on the notes" });
  repo.commit();
  expect(await bodies(repo.clone())).toEqual(["on the guide", "on the notes"]);
});

test.each(["merge", "diff3", "zdiff3"])("a log committed with %s conflict markers is read whole", async (style) => {
  const repo = await startBranches();
  await commitComment(repo, "main");
  repo.git("switch", "topic");
  await commitComment(repo, "topic");

  // Like a forge, this clone runs neither the driver nor union.
  const forge = repo.clone("forge", "--config", `merge.conflictStyle=${style}`);
  forge.write(".git/info/attributes", "*.jsonl merge=text\n");
  expect(forge.run("git", ["merge", "origin/main"]).code).toBe(1);
  forge.commit("Keep the markers");
  expect(forge.read(LOG)).toContain(style === "merge" ? "\n=======\n" : "\n||||||| ");

  await commitComment(repo, "later");
  repo.git("pull", "--no-edit", forge.dir);
  const warnings = [];
  const comments = await (await repo.open({ onWarning: (warning) => warnings.push(warning) })).list({});
  expect(comments.map(({ body }) => body).sort()).toEqual(["base", "later", "main", "topic"]);
  expect(warnings).toEqual([]);
});

test("lines that margin does not understand survive a merge byte for byte", async () => {
  const repo = await startBranches();
  const event = JSON.parse(repo.read(LOG));
  const foreign = (side) => [
    Buffer.from(`${JSON.stringify({ ...event, id: side.padEnd(12, "0"), body: `extra ${side}`, mood: "calm" })}\n`),
    Buffer.from(`{ "v": 2, "id": "${side.padEnd(12, "2")}", "type": "poll" }\n`),
    Buffer.from(`not JSON, nor UTF-8: \xff\xc3 ${side}\n`, "latin1"),
  ];
  const base = repo.readBytes(LOG);
  for (const branch of ["topic", "main"]) {
    repo.git("switch", branch);
    repo.append(LOG, Buffer.concat(foreign(branch)));
    repo.commit();
  }
  repo.git("merge", "--no-edit", "topic");
  expect(repo.readBytes(LOG)).toEqual(Buffer.concat([base, ...foreign("main"), ...foreign("topic")]));
  await expectSettled(repo, ["base", "extra main", "extra topic"]);
});

test("list, pull, add: the pulled comment stays, and the diff is one line", async () => {
  const repo = await startBranches();
  const clone = repo.clone();
  const margin = await clone.open();
  expect(await margin.list({})).toHaveLength(1);

  await commitComment(repo, "pulled");
  clone.git("pull");
  await margin.add({ document: "guide.md", body: "added" });
  expect(await margin.list({})).toHaveLength(3);
  expect(clone.git("diff", "--numstat")).toBe(`1\t0\t${LOG}`);
});

test("a linked worktree has its own comments, and its first write sets the driver up for all", async () => {
  const repo = (await startBranches()).clone();
  const worktree = repo.worktree("side");
  await expectDriverRuns(worktree);
  await expectSettled(repo, ["base"]);
  expect(repo.git("check-attr", "merge", LOG)).toBe(`${LOG}: merge: margin`);

  await commitComment(repo, "main");
  repo.git("merge", "--no-edit", "side");
  await expectSettled(repo, ["base", "kept", "last", "main"]);
});

test("a submodule keeps its comments and its driver to itself", async () => {
  const outer = createRepo({ "README.md": "Outer\n" });
  outer.git("submodule", "add", outer.sandbox.repo(GUIDE, "inner").dir, "vendor/inner");
  outer.commit();
  await expectDriverRuns(new Repo(outer.sandbox, outer.path("vendor/inner")));
  expect(outer.exists(".comments")).toBe(false);
  expect(outer.read(".git/config")).not.toContain("merge-driver");
});

// Git hands a hook a relative GIT_INDEX_FILE, and in a linked worktree GIT_DIR as well.
test.each(["main work tree", "linked worktree"])("margin works inside a hook in the %s", async (place) => {
  const main = createRepo({ "docs/guide.md": "Text\n" });
  const repo = place === "linked worktree" ? main.worktree("side") : main;
  const margin = `"${process.execPath}" "${MARGIN}"`;
  main.write(".git/hooks/pre-commit", `#!/bin/sh\n${margin} -C docs add guide.md -m hooked && git add .comments\n`);
  chmodSync(main.path(".git/hooks/pre-commit"), 0o755);

  repo.append("docs/guide.md", "More\n");
  repo.commit();
  await expectSettled(repo, ["hooked"]);
  expect(repo.git("ls-files", "*.jsonl")).toBe(".comments/logs/docs/guide.md.jsonl");
});

test("a sync ends even if a hook leaves a process behind with git's pipes open", async () => {
  const repo = createRepo(GUIDE);
  const remote = repo.remote();
  // It ends when the sandbox is removed.
  repo.write(".git/hooks/pre-push", '#!/bin/sh\nwhile [ -d "$HOME" ]; do sleep 1; done &\n');
  chmodSync(repo.path(".git/hooks/pre-push"), 0o755);
  await comment(repo, "sent");
  expect(await repo.spawn(["sync"]).done).toMatchObject({ code: 0 });
  expect(remote.git("show", `main:${LOG}`)).toContain("sent");
});

test("a setting is true or false as git reads it", async () => {
  const repo = createRepo();
  repo.append(".git/config", "[try]\n\tbare\n\tempty =\n\toff = Off\n\tzero = 0\n\ttwo = 2\n\tyes = yes\n");
  const settings = await readSettings(await openWorkspace(repo.dir, { env: repo.sandbox.env }));
  for (const key of ["bare", "empty", "off", "zero", "two", "yes"].map((name) => `try.${name}`))
    expect(String(isTrue(settings.get(key))), key).toBe(repo.git("config", "--type=bool", key).trim());
});

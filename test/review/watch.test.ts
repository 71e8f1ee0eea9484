import { once } from "node:events";
import { chmodSync, renameSync, rmSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { watchThreads } from "../../lib/core/live/watch.ts";
import { createRepo, type Repo, render, succeeded } from "../support/sandbox.ts";

const GUIDE = "# Guide\n\nThe quick brown fox jumps.\n\nA lazy dog sleeps.\n";
const FILES = { "docs/deep/guide.md": GUIDE, "other.txt": "one\n" };
const document = "docs/deep/guide.md";
const PATIENCE = { timeout: 20_000, interval: 10 };

async function watch(repo: Repo) {
  const events = [];
  const warnings = [];
  const workspace = await repo.workspace({ onWarning: ({ message }) => warnings.push(message) });
  const watcher = await watchThreads(workspace, (event) => events.push(event));
  onTestFinished(() => watcher.close());
  expect(events.splice(0)).toEqual([{ type: "ready" }]);
  /** Exactly these events come next, each as `type body`. */
  const next = async (...expected: string[]) => {
    await vi.waitFor(() => expect(events.length).toBeGreaterThanOrEqual(expected.length), PATIENCE);
    expect(events.map(({ type, comment }) => `${type} ${comment.body}`.trim())).toEqual(expected);
    return events.splice(0).map(({ comment }) => comment);
  };
  return { next, warnings, watcher, events, workspace };
}

/** Git in the background, so that the watcher sees the states in between. */
const git = async (repo: Repo, ...args: string[]) => (await repo.start("git", args, { input: "" }).done).code;

describe("watchThreads", () => {
  test("reports each write, from before .comments exists", async () => {
    const repo = createRepo(FILES);
    const margin = await repo.open();
    const { next } = await watch(repo);
    const { id } = await margin.add({ document, quote: "brown fox", body: "a" });
    await next("added a");
    const reply = await margin.reply({ id, body: "b" });
    await next("replied b");
    await margin.edit({ id: reply.id, body: "c" });
    await next("edited c");
    await margin.edit({ id, tag: "spec" });
    await next("edited a");
    await margin.resolve({ id });
    await next("resolved a");
    await margin.dismiss({ id });
    await next("dismissed a");
    await margin.reopen({ id });
    await next("reopened a");
    await margin.delete({ id });
    expect(await next("deleted")).toMatchObject([{ id, placeholder: "deleted", replyCount: 1 }]);
    await margin.delete({ id: reply.id });
    expect(await next("deleted", "deleted")).toMatchObject([{ id: reply.id }, { id, replyCount: 0 }]);
  });

  test("follows a passage that is cut, and only later pasted into a new file", async () => {
    const section = "## Foxes\n\nThe quick brown fox jumps over whatever lies in its way.\n\nIt never looks back.\n";
    const repo = createRepo({ [document]: `${GUIDE}\n${section}` });
    await (await repo.open()).add({ document, quote: "whatever lies in its way", body: "a" });
    const { next } = await watch(repo);
    repo.write(document, GUIDE);
    await next("orphaned a");
    repo.write("foxes.md", section);
    expect((await next("moved a", "found a"))[0].documentId).toBe("foxes.md");
  });

  test("follows a document through edits, atomic saves and the loss of its folder", async () => {
    const repo = createRepo(FILES);
    await (await repo.open()).add({ document, quote: "brown fox", body: "a" });
    const { next } = await watch(repo);
    for (const blank of [1, 2]) {
      repo.write("docs/deep/save.tmp", "\n".repeat(blank) + GUIDE);
      renameSync(repo.path("docs/deep/save.tmp"), repo.path(document));
      expect((await next("shifted a"))[0].location.start.line).toBe(3 + blank);
    }
    rmSync(repo.path("docs"), { recursive: true });
    await next("orphaned a");
    repo.write(document, GUIDE);
    await next("found a");
    // Gone and back before the watcher can look: the new folder must be watched too.
    rmSync(repo.path("docs"), { recursive: true });
    repo.write(document, `\n${GUIDE}`);
    await next("shifted a");
    repo.write(document, "Nothing of the kind.\n");
    await next("orphaned a");
  });

  test("follows a renamed document, and then edits to it", async () => {
    const repo = createRepo(FILES);
    await (await repo.open()).add({ document, quote: "brown fox", body: "a" });
    const { next } = await watch(repo);
    await git(repo, "mv", "docs", "manual");
    expect(await next("moved a")).toMatchObject([{ documentId: "manual/deep/guide.md" }]);
    repo.write("manual/deep/guide.md", `\n${GUIDE}`);
    await next("shifted a");
  });

  test.each(["clone", "linked worktree"])("gives the net difference of a branch switch in a %s", async (kind) => {
    const main = createRepo(FILES);
    main.git("branch", "bare");
    const repo = kind === "clone" ? main : main.worktree("work");
    const margin = await repo.open();
    const { id } = await margin.add({ document, body: "kept" });
    repo.commit();
    repo.git("branch", "one");
    repo.git("switch", "-qc", "two");
    await margin.reply({ id, body: "answer" });
    await margin.add({ document: "other.txt", body: "new" });
    repo.commit();
    const { next } = await watch(repo);
    await git(repo, "switch", "one");
    await next("gone answer", "gone new");
    await git(repo, "switch", "bare");
    await next("gone kept");
    await git(repo, "switch", "two");
    await next("added kept", "replied answer", "added new");
    await margin.resolve({ id });
    await next("resolved kept");
  });

  test("a slow rebase reports only what it brought, and one that has stopped does not block", async () => {
    const repo = createRepo(FILES);
    const margin = await repo.open();
    await margin.init();
    repo.commit();
    repo.git("switch", "-qc", "topic");
    for (const body of ["a", "b"]) {
      await margin.add({ document, body });
      repo.commit();
    }
    repo.git("switch", "-q", "main");
    await margin.add({ document: "other.txt", body: "upstream" });
    repo.commit();
    repo.git("switch", "-q", "topic");
    repo.write(".git/hooks/post-commit", '#!/bin/sh\nrm "$0"; sleep 1.2\n');
    chmodSync(repo.path(".git/hooks/post-commit"), 0o755);
    const { next } = await watch(repo);
    expect(await git(repo, "rebase", "main")).toBe(0);
    await next("added upstream");
    expect(await git(repo, "rebase", "--exec", "false", "main")).toBe(1);
    await next("gone b");
  });

  test("warns once of a bad line, outlives a failed reading, and is silent once closed", async () => {
    const repo = createRepo(FILES);
    const margin = await repo.open();
    const { id } = await margin.add({ document, body: "a" });
    const { next, warnings, watcher, events } = await watch(repo);
    repo.append(`.comments/logs/${document}.jsonl`, "nonsense\n");
    await margin.reply({ id, body: "b" });
    await next("replied b");

    const { View } = await import("../../lib/core/read/view.ts");
    const failing = vi.spyOn(View.prototype, "threads").mockRejectedValueOnce(new Error("disk trouble"));
    onTestFinished(() => failing.mockRestore());
    repo.append(`.comments/logs/${document}.jsonl`, "\n");
    await vi.waitFor(() => expect(warnings).toHaveLength(2), PATIENCE);
    await margin.reply({ id, body: "c" });
    await next("replied c");
    expect(warnings).toEqual([expect.stringContaining("skipped this line"), expect.stringContaining("disk trouble")]);

    await watcher.close();
    const other = await watch(repo);
    await margin.reply({ id, body: "d" });
    await other.next("replied d");
    expect(events).toEqual([]);
  });
});

describe("margin watch", () => {
  async function start(repo: Repo, ...flags: string[]) {
    const running = repo.spawn(["watch", ...flags]);
    await once(flags.includes("--json") ? running.child.stdout : running.child.stderr, "data");
    return running;
  }

  test("prints a line for each change but a shift, and ends on SIGINT or SIGTERM", async () => {
    const repo = createRepo(FILES);
    const margin = await repo.open();
    const { id } = await margin.add({ document, line: 3, body: "Two\nlines \u001b[2J" });
    const [text, json] = await Promise.all([start(repo), start(repo, "--json")]);
    const printed = ({ child }) => once(child.stdout, "data");
    repo.write(document, `\n${GUIDE}`);
    await printed(json);
    await Promise.all([printed(text), printed(json), margin.resolve({ id })]);
    text.child.kill("SIGINT");
    json.child.kill("SIGTERM");
    expect(render(await text.done, [id])).toMatchInlineSnapshot(`
      "resolved    <id1>  docs/deep/guide.md:4  Ada: Two lines \\x1b[2J  (by Ada)
      --- stderr
      hint: Watching for changes. Ctrl-C stops.
      "
    `);
    const lines = succeeded(await json.done).split("\n");
    expect(lines[0]).toBe('{"type":"ready"}');
    expect(lines.slice(1, -1).map((line) => JSON.parse(line))).toMatchObject([
      { type: "shifted", comment: { id, location: { start: { line: 4 } } } },
      { type: "resolved", comment: { id, status: "resolved" } },
    ]);
  });

  test("never gets in git's way, and ends quietly when its reader has gone", async () => {
    const repo = createRepo(FILES);
    const margin = await repo.open();
    await margin.add({ document, line: 3, body: "a" });
    const { child, done } = await start(repo, "--json");
    const script = `for n in $(seq 200); do echo $n >> ${document}; git commit -qam $n || exit 1; done`;
    expect(await repo.start("sh", ["-c", script]).done).toMatchObject({ code: 0, stderr: "" });
    child.stdout.destroy();
    await margin.add({ document, body: "b" });
    expect(await done).toMatchObject({ code: 0, stderr: "" });
  });
});

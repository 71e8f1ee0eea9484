import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { replaceIn, topic } from "../review/rounds.ts";
import { BO } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

/** Without what differs from run to run: ids, commits and times. */
const steady = (text: string) =>
  text
    .replace(/(?<= {2}|from |on |· )(?!orphaned|approved)[a-z0-9]{8}\b/g, "<id>")
    .replace(/just now|\d+ minutes? ago/g, "<time>");

test("diff puts each thread where it belongs", async () => {
  const { repo, ada, bo } = await topic();
  await bo.add({ document: "a.txt", line: 30, body: "Far from any edit." });
  await bo.add({ document: "b.txt", line: 5, body: "Is this needed?" });
  replaceIn(repo, "b.txt", "b 5\n", "");
  repo.commit();
  const { id } = await bo.add({ document: "a.txt", newLine: 10, kind: "request", body: "Why a word?" });
  await ada.reply({ id, body: "It reads better." });
  await bo.add({ document: "a.txt", line: 11, suggest: "line eleven" });
  await bo.add({ document: ".", body: "Split this up." });
  await bo.requestChanges({ body: "See below." });
  expect(steady((await cli(repo, ["diff"])).stdout)).toMatchInlineSnapshot(`
    "topic against main, from <id>
    2 files  +1 -2  5 threads

    Bo requested changes  <time>
      See below.

    ┃ the branch  <id>
    ┃   Bo  <time>
    ┃     Split this up.

    a.txt  +1 -1
    ────────────────────────────────────────────────────────────────────────────────
          @@ -7,7 +7,7 @@ line 6
     7  7  line 7
     8  8  line 8
     9  9  line 9
    10    -line 10
       10 +line ten
          ┃ a.txt:10  <id>  request
          ┃   Bo  <time>
          ┃     Why a word?
          ┃   Ada  <time> · <id>
          ┃     It reads better.

    11 11  line 11
          ┃ a.txt:11  <id>  suggestion
          ┃   - line 11
          ┃   + line eleven
          ┃   Bo  <time>

    12 12  line 12
    13 13  line 13
          ⋮
          ┃ a.txt:30  <id>
          ┃   │ line 30
          ┃   Bo  <time>
          ┃     Far from any edit.

    b.txt  +0 -1
    ────────────────────────────────────────────────────────────────────────────────
        @@ -2,7 +2,6 @@ b 1
    2 2  b 2
    3 3  b 3
    4 4  b 4
    5   -b 5
        ┃ b.txt:5  <id>  orphaned
        ┃   Bo  <time>
        ┃     Is this needed?

    6 5  b 6
    7 6  b 7
    8 7  b 8
    "
  `);
});

test("diff marks changed words, follows git's colours, and prints no user's control code", async () => {
  const { repo, bo } = await topic();
  repo.append("b.txt", "\u001b]0;title\u0007\n");
  await bo.add({ document: "a.txt", line: 10, body: "\u001b[2Jgone" });
  const shown = async (...flags: string[]) =>
    (await cli(repo, ["diff", "--no-pager", ...flags], { isTTY: true, env: { TERM: "xterm" } })).stdout;
  expect(await shown()).toContain("\u001b[32m+line \u001b[7mten\u001b[27m\u001b[39m");
  repo.git("config", "color.diff.new", "blue");
  expect(await shown()).toContain("\u001b[34m+line ");
  repo.git("config", "color.ui", "never");
  expect(await shown()).not.toContain("\u001b");
  expect(await shown("--color", "always")).toContain("\u001b[34m");
});

test("diff takes a path without a base, lines tabs up, and shows trailing space", async () => {
  const { repo } = await topic();
  repo.write("src/c.go", "\tone\nab\ttwo \n");
  const { stdout } = await cli(repo, ["diff", "c.go", "--color", "always"], { cwd: "src" });
  expect(stdout).toContain("+        one");
  expect(stdout).toContain("+ab      two\u001b[7m \u001b[27m");
  expect(stdout).not.toContain("a.txt");
  expect((await cli(repo, ["diff", "nowhere"])).stderr).toContain("unknown revision");
  repo.commit();
  repo.git("switch", "--quiet", "main");
  expect((await cli(repo, ["diff", "topic"])).stderr).toContain("margin diff ..BRANCH");
});

test("diff wraps a long comment to the terminal, inside its bar", async () => {
  const { repo, bo } = await topic();
  const body = "A sentence of some length. ".repeat(9).trim();
  await bo.add({ document: "a.txt", line: 10, body });
  const shown = (await cli(repo, ["diff"], { columns: 50 })).stdout.split("\n");
  expect(Math.max(...shown.map((line) => line.length))).toBe(50);
  expect(shown.flatMap((line) => /┃ {5}(.*)/.exec(line)?.[1] ?? []).join(" ")).toBe(body);
});

test("diff goes through git's pager on a terminal, and is printed if that cannot start", async () => {
  const { repo } = await topic();
  const paged = join(repo.sandbox.home, "paged");
  const run = async (isTTY: boolean, env = {}) =>
    (await cli(repo, ["diff", "--color", "never"], { isTTY, env })).stdout;
  repo.git("config", "core.pager", `(echo "$LESS"; cat) > '${paged}'`);
  expect(await run(false)).toContain("+line ten");
  expect(await run(true)).toBe("");
  expect(readFileSync(paged, "utf8")).toMatch(/^FRX\n.*\+line ten/s);
  expect(await run(true, { GIT_PAGER: "cat" })).toContain("+line ten");
  expect(await run(true, { GIT_PAGER: "exit 127" })).toContain("+line ten");
  repo.git("config", "pager.diff", "false");
  expect(await run(true)).toContain("+line ten");
});

test("show gives the lines around a passage, and marks it", async () => {
  const { repo, ada } = await topic();
  const whole = await ada.add({ document: "b.txt", line: "9-10", body: "Hm." });
  expect((await cli(repo, ["show", whole.id])).stdout).toMatch(
    /\w\n {5}7 {2}b 7\n {5}8 {2}b 8\n {2}> {2}9 {2}b 9\n {2}> 10 {2}b 10\n\n/,
  );
  const { id } = await ada.add({ document: "a.txt", quote: "ten", body: "Hm." });
  const { stdout } = await cli(repo, ["show", id], { isTTY: true, env: { TERM: "xterm" } });
  expect(stdout).toContain("> 10  line \u001b[7mten\u001b[27m\n");
  expect((await ada.show({ id, around: 1 })).surroundings).toEqual({
    firstLine: 9,
    lines: ["line 9", "line ten", "line 11"],
  });
  expect(await ada.show({ id })).not.toHaveProperty("surroundings");
});

test("list gives my own threads a line each, whoever I am", async () => {
  const { repo, ada, bo } = await topic();
  await ada.add({ document: "a.txt", line: 3, body: "Mine,\nin two lines." });
  await bo.add({ document: "a.txt", line: 4, body: "Bo's." });
  const asBo = { env: { MARGIN_AUTHOR_ID: BO.id, MARGIN_AUTHOR_NAME: BO.name } };
  expect((await cli(repo, ["list", "--author", "me", "--oneline"])).stdout).toMatch(
    /^\w{8} {2}a.txt:3 {2}Ada: Mine, in two lines.\n$/,
  );
  for (const [options, body] of [
    [{}, "Mine,\nin two lines."],
    [asBo, "Bo's."],
  ] as const)
    expect(JSON.parse((await cli(repo, ["list", "--author", "me", "--json"], options)).stdout)).toMatchObject([
      { body },
    ]);
  expect(await bo.list({ author: "me" })).toMatchObject([{ body: "Bo's." }]);
});

test("log --since takes a date, unless a branch has that name", async () => {
  const { repo, ada } = await topic();
  for (const days of [9, 1, 0]) {
    const then = await repo.open({ now: () => new Date(Date.now() - days * 86_400_000) });
    await then.add({ document: "a.txt", body: `${days}` });
  }
  const since = async (text: string) => (await ada.log({ since: text })).map(({ body }) => body);
  expect(await since("yesterday")).toEqual(["1", "0"]);
  expect(await since("2 weeks ago")).toEqual(["9", "1", "0"]);
  expect(await since("2999-01-01")).toEqual([]);
  await expect(since("2026-13-45")).rejects.toMatchObject({ code: 3 });
  repo.git("branch", "yesterday");
  expect(await since("yesterday")).toEqual(["9", "1", "0"]);
});

test("review shows verdicts and a suggestion's text", async () => {
  const { repo, bo } = await topic();
  await bo.add({ document: "a.txt", line: 10, suggest: "line X" });
  await bo.approve({ body: "Fine." });
  expect((await cli(repo, ["review"])).stdout).toMatch(/Bo approved.*\n {2}Fine\..*suggests │ line X/s);
  expect((await cli(repo, ["review", "--format", "markdown"])).stdout).toMatch(/\*\*Bo\*\* approved: Fine.*`line X`/s);
  for (const format of ["text", "markdown"])
    expect((await cli(repo, ["review", "--format", format])).stdout.match(/line X/g)).toHaveLength(1);
});

test("status does not advise a sync for what a sync holds back", async () => {
  const { repo, bo } = await topic();
  const { id } = await bo.add({ document: "a.txt", line: 10, suggest: "line X" });
  repo.commit("Suggest");
  await bo.apply({ id });
  expect((await cli(repo, ["status"])).stdout).toContain("It holds back 1 of them");
});

test("another tool's word leads to the right command", async () => {
  const { repo } = await topic();
  for (const [word, command] of Object.entries({ unresolve: "reopen", remove: "delete", comment: "add" }))
    expect(await cli(repo, [word, "abcd"])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(`mean ${command}?`),
    });
});

test.each(["diff", "review"])("%s takes a branch with --ref, as the other commands of a review do", async (command) => {
  const { repo } = await topic();
  repo.git("switch", "--quiet", "main");
  const run = (...args: string[]) => cli(repo, [command, ...args, "--json"]);
  const expected = await run("main..topic");
  expect(JSON.parse(expected.stdout).head.name).toBe("topic");
  expect(await run("--ref", "topic")).toEqual(expected);
  expect(await run("--base", "main", "--ref", "topic")).toEqual(expected);
  expect(await run("main..topic", "--ref", "main")).toMatchObject({ code: 3, stdout: "" });
});

test("an unknown revision's hint names the remote's branch, or the fetch that brings it", async () => {
  const { repo } = await topic();
  const remote = repo.remote();
  repo.git("push", "--quiet", "origin", "main", "topic");
  remote.git("symbolic-ref", "HEAD", "refs/heads/main");
  const clone = remote.clone("bo");
  expect((await cli(clone, ["status", "--ref", "topic"])).stderr).toContain("Did you mean origin/topic?");
  clone.git("remote", "set-branches", "origin", "main");
  clone.git("branch", "--delete", "--remotes", "origin/topic");
  const status = () => cli(clone, ["status", "--ref", "origin/topic"]);
  clone.git(...(/`git (.+)`/.exec((await status()).stderr)?.[1] ?? "").split(" "));
  expect((await status()).code).toBe(0);
});

test("the hint for a new branch with code gives every flag that its first sync needs", async () => {
  const { repo } = await topic();
  repo.remote();
  repo.git("switch", "--quiet", "--create", "next");
  repo.append("b.txt", "more\n");
  repo.commit();
  const { stderr } = await cli(repo, ["sync", "--set-upstream"]);
  const hinted = /`margin (.+)`/.exec(stderr)?.[1] ?? "";
  expect(await cli(repo, hinted.split(" "))).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("origin/next"),
  });
});

test("on a branch, status says that it counts only the threads that were started there", async () => {
  const { repo, bo } = await topic("side");
  repo.git("switch", "--quiet", "main");
  await bo.add({ document: "b.txt", body: "Older." });
  expect((await cli(repo, ["status"])).stdout).toContain("\n1 open thread.\n");
  repo.git("switch", "--quiet", "topic");
  expect((await cli(repo, ["status"])).stdout).toContain("\nNo open threads from this branch.\n");
});

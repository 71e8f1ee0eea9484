import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { cli, json } from "../support/terminal.ts";
import { bodies, comment, commitComment, expectSettled, forgeOf, GUIDE, LOG, logFiles } from "./story.ts";

async function inParts() {
  const repo = createRepo(GUIDE);
  await json(repo, "init", "--layout", "parts");
  await commitComment(repo, "base");
  return repo;
}

test("a part takes writes until git has seen it, however it became untracked again", async () => {
  const repo = await inParts();
  const expectParts = async (count) => {
    await comment(repo, "one more");
    expect(logFiles(repo)).toHaveLength(count);
  };
  await expectParts(2);
  repo.append("guide.md", "More.\n");
  repo.git("commit", "--message", "Other work", "guide.md");
  await expectParts(2);
  repo.git("add", ".comments");
  await expectParts(3);
  repo.commit();
  repo.git("reset", "HEAD^");
  await expectParts(4);
  await expectParts(4);
  rmSync(repo.path(".git/margin"), { recursive: true });
  await expectParts(5);
  expect(repo.exists(LOG)).toBe(false);
});

test("two branches that choose parts after their first write do not conflict on a forge", async () => {
  const repo = createRepo(GUIDE);
  for (const branch of ["one", "two"]) {
    repo.git("switch", "--create", branch, "main");
    await comment(repo, branch);
    await json(repo, "init", "--layout", "parts");
    repo.commit();
  }
  repo.git("switch", "main");
  const { forge, merge } = forgeOf(repo);
  expect([merge("one"), merge("two")]).toEqual([true, true]);
  repo.git("pull", forge.dir, "main");
  await expectSettled(repo, ["one", "two"]);
});

test.each([false, true])("on a forge, pull requests never conflict, compaction or not (squash: %s)", async (squash) => {
  const repo = await inParts();
  for (const branch of ["one", "two"]) {
    repo.git("switch", "--create", branch, "main");
    await commitComment(repo, branch);
  }
  repo.git("switch", "main");
  const { forge, merge } = forgeOf(repo);
  expect(merge("one", { squash })).toBe(true);

  repo.git("pull", forge.dir, "main");
  await json(repo, "compact");
  repo.commit("Compact");
  repo.git("switch", "one");
  await commitComment(repo, "one again");
  repo.git("push", forge.dir, "main", "one");
  expect([merge("two", { squash }), merge("one", { squash })]).toEqual([true, true]);
  await expectSettled(forge.clone(), ["base", "one", "one again", "two"]);
});

test("branches that are older than the set-up take its layout, and so merge on a forge", async () => {
  const repo = createRepo(GUIDE);
  for (const branch of ["one", "two"]) repo.git("branch", branch);
  repo.git("switch", "one");
  await json(repo, "init", "--layout", "parts");
  await commitComment(repo, "one");
  repo.git("switch", "two");
  await commitComment(repo, "two");
  repo.git("switch", "main");
  const { forge, merge } = forgeOf(repo);
  expect([merge("one"), merge("two")]).toEqual([true, true]);
  await expectSettled(forge.clone(), ["one", "two"]);
});

test("compact keeps every line once, and foreign ones byte for byte", async () => {
  const repo = await inParts();
  const [part] = logFiles(repo);
  const event = repo.read(part);
  const foreign = Buffer.from('{ "v": 2, "type": "poll" }\r\nnot JSON \xff\n{"v":1,"id":"torn', "latin1");
  repo.write(LOG, Buffer.from(`\ufeff${event}`, "utf16le"));
  repo.write(LOG.replace(".jsonl", ".zzzzzzzz.part.jsonl"), foreign);

  expect((await cli(repo, ["compact", "--dry-run"])).stdout).toBe("Would combine 2 parts into 1 log.\n");
  expect((await cli(repo, ["compact"])).stdout).toBe("Combined 2 parts into 1 log.\n");
  expect(logFiles(repo)).toEqual([LOG]);
  expect(repo.readBytes(LOG)).toEqual(Buffer.concat([Buffer.from(event), foreign, Buffer.from("\n")]));
  expect(await bodies(repo)).toEqual(["base"]);
});

test.each([
  ["git@github.com:example/example.git", "parts"],
  ["https://user@gitlab.example.com/example.git", "parts"],
  ["ssh://git@ssh.dev.azure.com/v3/example", "parts"],
  ["github-work:example/example", "parts"],
  ["https://example.com/github.com/example.git", "single"],
  ["../github.git", "single"],
])("with the remote %s, the first write chooses %s", async (url, layout) => {
  const repo = createRepo(GUIDE);
  repo.git("remote", "add", "origin", url);
  const { stderr } = await cli(repo, ["add", "guide.md", "-m", "Hello"]);
  expect(stderr.includes('Chose the layout "parts"')).toBe(layout === "parts");
  expect(JSON.parse(repo.read(".comments/config.json")).layout).toBe(layout);
});

test("a layout that was chosen stays on a forge, where init recommends parts", async () => {
  const repo = createRepo(GUIDE);
  repo.git("remote", "add", "origin", "git@github.com:example/example.git");
  const add = ["add", "guide.md", "-m", "Hello"];
  const recommended = [];
  for (const args of [["init", "--layout", "single"], add, ["init"], ["init", "--layout", "parts"], ["init"]]) {
    recommended.push((await cli(repo, args)).stderr.includes("--layout parts"));
  }
  expect(recommended).toEqual([false, false, true, false, false]);
});

test("init --agents writes its section once", async () => {
  const repo = createRepo(GUIDE);
  await comment(repo, "first");
  expect((await json(repo, "init", "--agents")).written).toEqual(["AGENTS.md"]);
  expect((await json(repo, "init", "--agents")).written).toEqual([]);
});

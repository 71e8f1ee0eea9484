import { cpSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { DiskCache } from "../../lib/store/cache.ts";
import { createRepo, type Repo, succeeded } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const CACHE = ".git/margin/cache";
const TEXT =
  "# Kitchen\n\nThe kettle is descaled every month by whoever notices first.\n\nMugs go back on the top shelf, handles out.\n";

/** Edited and renamed, with a log large enough to be summarised, so that every kind of cache entry is in use. */
async function busyRepo() {
  const repo = createRepo({ "old.md": TEXT, "big.md": "Big.\n" });
  const margin = await repo.open();
  const { id } = await margin.add({ document: "old.md", quote: "descaled every month", body: "Weekly?" });
  await margin.add({ document: "old.md", line: 5, body: "Why?" });
  await margin.add({ document: "big.md", body: "x".repeat(200_000) });
  repo.commit();
  repo.git("mv", "old.md", "new.md");
  repo.write("new.md", `Preface.\n\n${TEXT.replace("every month", "every other month")}`);
  repo.commit();
  return { repo, id };
}

async function answers(repo: Repo, id: string) {
  // A file that has only just changed is never cached.
  await sleep(40);
  const margin = await repo.open();
  return [
    await margin.list(),
    await margin.list({ document: "new.md" }),
    await margin.show({ id }),
    await margin.list({ ref: "HEAD" }),
  ];
}

function cacheFiles(repo: Repo): string[] {
  const paths = readdirSync(repo.path(CACHE), { recursive: true }).map((name) => join(repo.path(CACHE), name));
  return paths.filter((path) => statSync(path).isFile());
}

test("a corrupt or unwritable cache changes no answer", async () => {
  const { repo, id } = await busyRepo();
  const expected = await answers(repo, id);
  expect(expected[1]).toMatchObject([{ location: { state: "changed" } }, { location: { state: "exact" } }]);
  expect(cacheFiles(repo).length).toBeGreaterThan(5);
  expect(await answers(repo, id)).toEqual(expected);

  const damages = [
    (text: string) => text.slice(0, text.length / 2),
    (text: string) =>
      text.replaceAll('"line":', '"line":1').replaceAll("new.md", "big.md").replaceAll(id, "0".repeat(12)),
    () => "",
  ];
  for (const damage of damages) {
    for (const path of cacheFiles(repo)) writeFileSync(path, damage(readFileSync(path, "utf8")));
    expect(await answers(repo, id)).toEqual(expected);
  }

  // A file in the folder's place stops root too.
  rmSync(repo.path(CACHE), { recursive: true });
  repo.write(CACHE, "");
  expect(await answers(repo, id)).toEqual(expected);
});

test("a stale cache changes no answer, even if sizes and times stay the same", async () => {
  const { repo, id } = await busyRepo();
  const before = await answers(repo, id);
  cpSync(repo.path(CACHE), repo.path("../stale"), { recursive: true });
  for (const [path, from, to] of [
    [".comments/logs/big.md.jsonl", '"document":"big.md"', '"document":"new.md"'],
    ["new.md", "Preface.\n\n# Kitchen", "# Kitchen. Preface."],
  ]) {
    const { atime, mtime } = statSync(repo.path(path));
    repo.write(path, repo.read(path).replace(from, to));
    utimesSync(repo.path(path), atime, mtime);
  }
  rmSync(repo.path(CACHE), { recursive: true });
  const expected = await answers(repo, id);
  expect(expected).not.toEqual(before);
  cpSync(repo.path("../stale"), repo.path(CACHE), { recursive: true });
  expect(await answers(repo, id)).toEqual(expected);
});

test("what a shallow clone cached does not outlive its deepening", async () => {
  const { repo, id } = await busyRepo();
  const clone = repo.shallowClone();
  await answers(clone, id);
  clone.git("fetch", "--unshallow");
  expect(await answers(clone, id)).toEqual(await answers(repo, id));
});

test("what was cached of a history does not outlive `git replace`", async () => {
  const { repo, id } = await busyRepo();
  // With the text gone, only the commit that renamed the document says where its threads are.
  repo.write("new.md", "Bicycles are parked behind the shed.\n");
  repo.commit();
  repo.git("replace", "--graft", "HEAD", "HEAD~2");
  repo.git("pack-refs", "--all");
  const grafted = await answers(repo, id);
  repo.git("replace", "--delete", "HEAD");
  const restored = await answers(repo, id);
  rmSync(repo.path(CACHE), { recursive: true });
  const expected = await answers(repo, id);
  expect(grafted).not.toEqual(expected);
  expect(restored).toEqual(expected);
});

test("reading writes nothing to the work tree or the index", async () => {
  const { repo, id } = await busyRepo();
  const index = repo.readBytes(".git/index");
  await answers(repo, id);
  expect(repo.readBytes(".git/index")).toEqual(index);
  expect(repo.git("status", "--porcelain", "--ignored")).toBe("");
});

test("a large listing is the same from its cache, and notices a write, an edit and another filter", async () => {
  const repo = createRepo({ "a.md": TEXT, "b.md": TEXT });
  const margin = await repo.open();
  await margin.batch(
    ["a.md", "b.md"].flatMap((document) =>
      [1, 3, 5].map((line) => ({ op: "add", document, line, body: "é\n".repeat(80_000) })),
    ),
  );
  const expectCurrent = async (...flags: string[]) => {
    await sleep(40);
    const expected = await margin.list(flags.length > 0 ? { status: "all" } : {});
    for (let run = 0; run < 3; run++)
      expect(JSON.parse((await cli(repo, ["list", "--json", ...flags])).stdout)).toEqual(expected);
  };
  await expectCurrent();
  expect(readdirSync(repo.path(`${CACHE}/listings`))).toHaveLength(2);
  await margin.resolve({ id: (await margin.list())[0].id });
  await expectCurrent();
  await expectCurrent("--status", "all");
  repo.write("b.md", `Preface.\n\n${TEXT}`);
  await expectCurrent("--status", "all");
  // The threads of two logs, of which one is cached, take turns in one document.
  renameSync(repo.path("a.md"), repo.path("c.md"));
  for (const line of [1, 3, 5]) await margin.add({ document: "c.md", line, body: "Later" });
  await expectCurrent("--status", "all");
});

test("the author follows every change to git's settings, and no secret is copied", async () => {
  const repo = createRepo({ "a.md": TEXT });
  repo.git("remote", "add", "origin", "https://ada:hunter2@example.com/a.git");
  repo.git("config", "--global", "http.extraHeader", "hunter2");
  repo.git("config", "--global", "includeIf.onbranch:topic.path", "~/topic.inc");
  const authorNow = async (env = {}) => {
    await sleep(40);
    return (await (await repo.open({ env })).add({ document: "a.md", body: "Hi" })).author.name;
  };
  expect([await authorNow(), await authorNow(), await authorNow()]).toEqual(["Ada", "Ada", "Ada"]);
  expect(repo.read(`${CACHE}/settings`)).not.toContain("hunter2");
  repo.git("config", "--global", "user.name", "Bo");
  expect(await authorNow()).toBe("Bo");
  repo.git("switch", "--create", "topic");
  expect(await authorNow()).toBe("Bo");
  repo.write(join(repo.sandbox.home, "topic.inc"), "[user]\nname = Cy\n");
  expect(await authorNow()).toBe("Cy");
  repo.git("switch", "main");
  expect(await authorNow()).toBe("Bo");
  expect(await authorNow({ GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "user.name", GIT_CONFIG_VALUE_0: "Di" })).toBe(
    "Di",
  );
});

/** Leaves the warm cache as it was, so that it lives through all that a test does. */
async function expectWarmAsCold(repo: Repo, after: string) {
  const list = async () => {
    const margin = await repo.open();
    return [await margin.list(), await margin.list({ ref: "HEAD" })];
  };
  await sleep(40);
  const warm = await list();
  renameSync(repo.path(CACHE), repo.path("../warm"));
  expect(warm, after).toEqual(await list());
  rmSync(repo.path(CACHE), { recursive: true });
  renameSync(repo.path("../warm"), repo.path(CACHE));
  return warm[0];
}

test("warm and cold agree after each kind of git action", async () => {
  const { repo } = await busyRepo();
  const actions = [
    "git switch -c topic && git mv new.md staged.md",
    "echo More. >> staged.md && git commit -am Move",
    "git commit --amend -m Moved",
    "git switch main && echo More. >> big.md && git commit -am Edit",
    "git switch topic && git rebase main",
    "git switch main && git merge --no-ff --no-edit topic",
    "git revert --no-edit -m 1 HEAD",
    "git cherry-pick topic",
    "mv staged.md plain.md",
    "git stash -u",
    "git stash pop",
    "git clean -f && git reset --hard main~2",
    "git switch --orphan fresh && git checkout main -- . && git commit -m Squash",
    "git branch -D main topic && git reflog expire --expire=now --all && git gc --prune=now",
  ];
  await expectWarmAsCold(repo, "nothing");
  for (const action of actions) {
    succeeded(repo.run("sh", ["-c", action]));
    await expectWarmAsCold(repo, action);
  }
});

test.each([
  ["--filter=blob:none", "git log -p"],
  [
    "--filter=blob:none",
    "git -C ../repo show main~3:old.md | git hash-object -w --stdin && git -C ../repo show main~1:new.md | git hash-object -w --stdin",
  ],
  ["--filter=tree:0", "git log -p"],
  ["--depth=1", "git fetch --deepen=2"],
])("a clone made with %s finds a rename after %s", async (flag, action) => {
  const { repo } = await busyRepo();
  repo.git("config", "uploadpack.allowFilter", "true");
  repo.write("new.md", "Nothing like before.\n");
  repo.commit();
  const clone = repo.clone("clone", flag);
  expect((await expectWarmAsCold(clone, flag)).at(-1).documentId).toBe("old.md");
  succeeded(clone.run("sh", ["-c", action]));
  expect((await expectWarmAsCold(clone, action)).at(-1).documentId).toBe("new.md");
});

test("a large listing of changed documents is the same from its cache after each kind of change", async () => {
  const section =
    "## Garden\n\nThe hose is rolled up after use, and hung on the hook by the shed.\n\nLeaves go in the bin.\n";
  const repo = createRepo({ "a.md": `${TEXT}\n${section}`, "b.txt": "one\ntwo\nthree\nfour\n", "big.md": "Big.\n" });
  const margin = await repo.open();
  await margin.batch([
    { op: "add", document: "a.md", quote: "descaled every month", body: "Weekly?" },
    { op: "add", document: "a.md", quote: "The hose is rolled up after use, and hung on the hook", body: "Who?" },
    { op: "add", document: "b.txt", line: 2, body: "Why?" },
    ...Array.from({ length: 6 }, () => ({ op: "add", document: "big.md", body: "x".repeat(200_000) })),
  ]);
  repo.commit();
  const actions = [
    ["sed -e '/^## Garden/,$d' -e 's/every month/each spring/' a.md > new && mv new a.md", "a.md:3 a.md:- b.txt:2"],
    [`printf '${section}' > garden.md`, "a.md:3 b.txt:2 garden.md:3"],
    ["echo garden.md > .git/info/exclude", "a.md:3 a.md:- b.txt:2"],
    ["echo > .git/info/exclude && git add . && git commit -m Split", "a.md:3 b.txt:2 garden.md:3"],
    ["echo Preface. | cat - garden.md > new && mv new garden.md", "a.md:3 b.txt:2 garden.md:4"],
    ["git commit -am Preface && mv b.txt c.txt", "a.md:3 c.txt:2 garden.md:4"],
    ["echo 0 | cat - c.txt > new && mv new c.txt && git add .", "a.md:3 c.txt:3 garden.md:4"],
    ["echo a.md > .gitignore && git rm --cached a.md", "a.md:- a.md:- c.txt:3"],
    ["rm .gitignore garden.md && git add a.md", "a.md:3 a.md:- c.txt:3"],
    ["echo Notes. > notes.md && git add . && git commit -m Notes", "a.md:3 a.md:- c.txt:3"],
    [`printf '\n${section}' >> notes.md && git commit -am Garden`, "a.md:3 c.txt:3 notes.md:5"],
    ["git commit --allow-empty -m Nothing", "a.md:3 c.txt:3 notes.md:5"],
    ["git reset --hard HEAD~2", "a.md:3 a.md:- c.txt:3"],
  ];
  const listed = async () => JSON.parse((await cli(repo, ["list", "--json"])).stdout);
  for (const [action, places] of actions) {
    succeeded(repo.run("sh", ["-c", action]));
    await sleep(40);
    const expected = await margin.list();
    expect([await listed(), await listed()], action).toEqual([expected, expected]);
    const text = (await cli(repo, ["list"])).stdout;
    for (const { documentId } of expected) expect(text, action).toContain(documentId);
    const passages = expected.filter(({ location }) => location);
    expect
      .soft(passages.map((one) => `${one.documentId}:${one.location.start?.line ?? "-"}`).join(" "), action)
      .toBe(places);
  }
  expect(readdirSync(repo.path(`${CACHE}/listings`))).not.toEqual([]);
});

test("a cache of many entries stays near its bound, and keeps the newest", () => {
  const repo = createRepo();
  const cache = new DiskCache(repo.path(".git/margin"), "build");
  const slot = (index: number) => ({ name: "many", key: [], many: { subject: `${index}`, kept: 10 } });
  for (let index = 0; index < 1000; index++) cache.write(slot(index), index);
  expect(readdirSync(repo.path(`${CACHE}/many`)).length).toBeLessThan(500);
  expect([cache.read(slot(0)), cache.read(slot(999))]).toEqual([undefined, 999]);
});

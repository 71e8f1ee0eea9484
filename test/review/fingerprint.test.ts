import { chmodSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BO, createRepo, type Repo } from "../support/sandbox.ts";
import { LAYOUTS, lines, onMain, replaceIn, topic } from "./rounds.ts";

const SEED = Number(process.env.MARGIN_SEED ?? 15);
const RUNS = Number(process.env.MARGIN_RUNS ?? 1);

/** Commits all but the comments, which stay in the work tree through every rewrite. */
function commitCode(repo: Repo, ...flags: string[]): void {
  repo.git("add", "--all", "--", ":!.comments");
  repo.git("commit", "--quiet", "--message", "Change", ...flags);
}

/** Adds a line to the base, mostly as near to one of the branch's edits as a clean merge allows. */
function editBase(repo: Repo, pick: number): void {
  const line = `line ${[2, 9, 12, 19, 22, 25, 30, 32][pick % 8]}\n`;
  onMain(repo, () => replaceIn(repo, "a.txt", line, `base ${pick}\n${line}`));
}

const HARMLESS = {
  rebase(repo: Repo, pick: number) {
    editBase(repo, pick);
    repo.git("rebase", "--quiet", "main");
  },
  merge(repo: Repo, pick: number) {
    editBase(repo, pick);
    repo.git("merge", "--quiet", "--no-edit", "main");
  },
  squash(repo: Repo) {
    repo.git("reset", "--quiet", "--soft", repo.git("merge-base", "main", "HEAD"));
    commitCode(repo);
  },
  reword: (repo: Repo, pick: number) => repo.git("commit", "--quiet", "--amend", "--message", `Reworded ${pick}`),
  comment: async (repo: Repo) => (await repo.open()).add({ document: "a.txt", line: 10, body: "Hm." }),
};

const HARMFUL = {
  "trailing space": (repo: Repo) => replaceIn(repo, "a.txt", "line ten\n", "line ten \n"),
  "a line ending": (repo: Repo) => replaceIn(repo, "a.txt", "line ten\n", "line ten\r\n"),
  "the last newline": (repo: Repo) => repo.write("a.txt", repo.read("a.txt").slice(0, -1)),
  "a file's mode": (repo: Repo, pick: number) => chmodSync(repo.path(["a.txt", "b.txt", "new.txt"][pick % 3]), 0o755),
  "a binary file": (repo: Repo, pick: number) => repo.write("logo.bin", Buffer.from([0, 3 + (pick % 200)])),
  "a rename": (repo: Repo, pick: number) => repo.git("mv", ["a.txt", "b.txt", "new.txt"][pick % 3], "renamed.txt"),
  "an empty file": (repo: Repo) => repo.write("empty", ""),
  "an edit undone": (repo: Repo) => replaceIn(repo, "a.txt", "line ten\n", "line 10\n"),
  "an added line moved": (repo: Repo) => {
    replaceIn(repo, "a.txt", "guard\n", "");
    replaceIn(repo, "a.txt", "line 36\n", "line 36\nguard\n");
  },
  "a submodule": (repo: Repo) => {
    repo.write("vendor/x", "x");
    repo.git("-C", "vendor", "init", "--quiet");
    repo.git("-C", "vendor", "commit", "--quiet", "--allow-empty", "--message", "Start");
  },
  "a line slipped into a conflict": (repo: Repo) => {
    onMain(repo, () => replaceIn(repo, "a.txt", "line 10\n", "line X\n"));
    expect(repo.run("git", ["merge", "main"]).code).toBe(1);
    repo.write("a.txt", repo.read("a.txt").replace(/<{7}[\s\S]*>{7}.*\n/, "line ten\nslipped in\n"));
  },
};

const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(HARMLESS)), fc.nat(999)), {
  minLength: 1,
  maxLength: 3,
});

test.each(Object.keys(HARMFUL).map((harm, index) => [harm, index] as const))(
  "an approval outlives any rewriting of history, but not %s",
  (harm, index) =>
    fc.assert(
      fc.asyncProperty(steps, fc.nat(999), async (harmless, pick) => {
        const { repo, bo } = await topic(LAYOUTS[(index + pick) % LAYOUTS.length], { "logo.bin": Buffer.from([0, 1]) });
        replaceIn(repo, "a.txt", "line 20\n", "");
        replaceIn(repo, "a.txt", "line 30\n", "line 30\nguard\n");
        repo.write("new.txt", "new\n");
        repo.write("logo.bin", Buffer.from([0, 2]));
        commitCode(repo);
        await bo.approve();
        for (const [step, own] of harmless) await HARMLESS[step](repo, own);
        expect((await bo.status()).verdicts).toMatchObject([{ stale: false }]);
        HARMFUL[harm](repo, pick);
        commitCode(repo);
        expect((await bo.status()).verdicts).toMatchObject([{ stale: true }]);
      }),
      { seed: SEED + index, numRuns: RUNS, endOnFailure: true },
    ),
  RUNS * 30_000,
);

test.each([false, true])(
  "an edit that moves between twin places is another change (with a rebase: %s)",
  async (rebases) => {
    const twins = (first: string, second: string) => `${lines(5)}{\n${first}}\n${lines(5, "mid")}{\n${second}}\n`;
    const repo = createRepo({ "a.txt": twins("", "") });
    repo.git("switch", "--quiet", "--create", "topic");
    repo.write("a.txt", twins("guard\n", ""));
    commitCode(repo);
    const bo = await repo.open({ author: BO });
    await bo.approve();
    repo.write("a.txt", twins("", "guard\n"));
    commitCode(repo, "--amend");
    if (rebases) HARMLESS.rebase(repo, 0);
    expect((await bo.status()).verdicts).toMatchObject([{ stale: true }]);
  },
);

test("a file that git's attributes call binary outlives a rebase too", async () => {
  const { repo, bo } = await topic("single", { ".gitattributes": "a.txt -diff\n" });
  await bo.approve();
  HARMLESS.rebase(repo, 5);
  expect((await bo.status()).verdicts).toMatchObject([{ stale: false }]);
});

test("an approval follows a file that the base renames, and still sees an edit to it", async () => {
  const { repo, bo } = await topic("single", { "é x.txt": lines(9, "e") });
  repo.append("é x.txt", "more\n");
  commitCode(repo);
  await bo.approve();
  onMain(repo, () => {
    repo.git("mv", "a.txt", "moved.txt");
    repo.git("mv", "é x.txt", "e.txt");
    replaceIn(repo, "moved.txt", "line 2\n", "two\n");
  });
  repo.git("rebase", "--quiet", "main");
  expect((await bo.status()).verdicts).toMatchObject([{ stale: false }]);
  chmodSync(repo.path("moved.txt"), 0o755);
  commitCode(repo);
  expect((await bo.status()).verdicts).toMatchObject([{ stale: true }]);
});

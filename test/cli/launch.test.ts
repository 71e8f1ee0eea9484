import { cpSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { comment, followUp, id, toLog } from "../support/events.ts";
import { createRepo, MARGIN, Sandbox } from "../support/sandbox.ts";

test("a command's own bundle reaches help, the parser and git, and reports their errors", () => {
  const repo = createRepo({ "a.md": "Some *words*.\n", "deep.md": `${">".repeat(500)} Deep.\n` });
  expect(repo.margin(["add", "-h"]).stdout).toContain("Examples:");
  expect(repo.json(["add", "a.md", "--quote", "Some words", "-m", "-h"]).body).toBe("-h");
  expect(repo.margin(["add", "deep.md", "--quote", "Deep", "-m", "?"])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("--line"),
  });
  expect(repo.margin(["list", "--nope"])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("unknown flag: nope"),
  });
});

test("a listing that is read in rounds is the library's, with a thread in two logs too", async () => {
  const filler = (name: string) =>
    toLog(
      [1, 2].map((n) => comment(`${name}${n}`, { body: "x".repeat(250_000), document: n === 1 ? "z.md" : "a.md" })),
    );
  const repo = createRepo({
    "a.md": "A\n",
    ".comments/logs/a.md.jsonl": filler("a") + toLog([comment("t")]),
    ".comments/logs/m.md.jsonl": filler("m"),
    ".comments/logs/z.md.jsonl": toLog([comment("t"), followUp("reply", "r", ["t"])]),
  });
  const listed = repo.json(["list"]);
  expect(listed).toEqual(await (await repo.open()).list());
  expect(listed.filter((one) => one.id === id("t"))).toMatchObject([{ replyCount: 1 }]);
});

test("an install whose script did not run says how to build it", () => {
  const install = new Sandbox().folder("install");
  cpSync(dirname(MARGIN), install.path("bin"), { recursive: true });
  expect(install.run(process.execPath, ["bin/margin.js", "list"])).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/^error: margin is not built.*npm run build/s),
  });
});

test.each([1, 40])("%i long comments reach a file and a slow pipe whole, and a closed pipe is no error", (count) => {
  const log = toLog(
    Array.from({ length: count }, (_, n) => comment(`c${n}x`, { body: "é".repeat(5000), document: "a.md" })),
  );
  const repo = createRepo({ "a.md": "A\n", ".comments/logs/a.md.jsonl": log });
  const shell = (line) => repo.run("bash", ["-o", "pipefail", "-c", line, process.execPath, MARGIN]);
  const listed = shell('"$0" "$1" list --json | (sleep 0.3; cat)');
  expect(JSON.parse(listed.stdout)).toHaveLength(count);
  expect(shell('"$0" "$1" list --json > .git/out && cat .git/out')).toEqual(listed);
  expect(shell('"$0" "$1" list --json | true')).toMatchObject({ code: 0, stderr: "" });
});

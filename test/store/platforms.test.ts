import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { createRepo, MARGIN, succeeded } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

/** Runs margin with file calls that fail `times` times for paths that match, as they do on other systems. */
function withFaults(repo, args: string[], faults: [call: string, path: string, code: string, times: number][]) {
  const preload = `const fs = require("fs");
    for (let [call, pattern, code, times] of ${JSON.stringify(faults)}) {
      const real = fs[call];
      fs[call] = (...args) => {
        if (!args.some((arg) => typeof arg === "string" && new RegExp(pattern).test(arg)) || times-- <= 0) return real(...args);
        const error = Object.assign(new Error(code), { code });
        if (call.endsWith("Sync")) throw error;
        args.at(-1)(error);
      };
    }`;
  const outside = repo.sandbox.folder("preload", { "faults.cjs": preload });
  const env = { TMPDIR: repo.sandbox.home };
  return repo.run(process.execPath, ["--require", outside.path("faults.cjs"), MARGIN, ...args], { env });
}

test("a program in the clone never runs in place of git or sh, and the editor's setting is read by a shell", async () => {
  const impostor = "#!/bin/sh\n: > ran\nexit 1\n";
  const repo = createRepo({ "a.md": "Text.\n", git: impostor, sh: impostor, "bin/git": impostor });
  for (const name of ["git", "sh", "bin/git"]) chmodSync(repo.path(name), 0o755);
  const env = { PATH: `.::bin:${repo.sandbox.env.PATH}`, GIT_EDITOR: "printf '%s' 'Two words' >" };
  const added = await cli(repo, ["add", "a.md", "--json"], { env, isTTY: true });
  expect(JSON.parse(added.stdout).body).toBe("Two words");
  expect((await cli(repo, ["check"], { env })).code).toBe(0);
  expect(repo.exists("ran")).toBe(false);
});

test("the refusals of Windows that pass do not fail a write", () => {
  const repo = createRepo({ "a.md": "Text.\n" });
  const { id } = repo.json(["add", "a.md", "--quote", "Text", "--suggest", "Prose"]);
  succeeded(
    withFaults(
      repo,
      ["apply", id],
      [
        ["mkdir", "write.lock$", "EPERM", 3],
        ["renameSync", "a.md$", "EBUSY", 2],
      ],
    ),
  );
  expect(repo.read("a.md")).toBe("Prose.\n");
});

test("with a read-only git directory, reading and waiting work, and a write says what to do", () => {
  const repo = createRepo({ "a.md": "Text.\n" });
  const readOnly = (...args: string[]) =>
    withFaults(
      repo,
      args,
      ["mkdir", "mkdirSync", "openSync", "utimesSync"].map((call) => [call, "/.git/margin", "EROFS", 1e9]),
    );
  const { cursor } = JSON.parse(succeeded(readOnly("wait", "--timeout", "0", "--json")));
  repo.json(["add", "a.md", "-m", "Hello", "--author-id", "bo", "--author-name", "Bo"]);
  expect(readOnly("wait", "--timeout", "0", "--after", cursor)).toMatchObject({
    stdout: expect.stringContaining("Hello"),
    stderr: "",
  });
  expect(readOnly("list").stdout).toContain("Hello");
  expect(readOnly("add", "a.md", "-m", "x")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("allow writes to that folder"),
  });
});

import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";

test("an unknown command runs margin-NAME from the PATH, and never from the clone or in place of margin's own", () => {
  const script = '#!/bin/sh\nread line; echo "$(basename "$PWD") $line $*"; exit 7\n';
  const repo = createRepo({ "margin-committed": script, "docs/a.md": "A\n" });
  const names = ["margin-hello", "margin-list", "margin-memory"];
  const bin = repo.sandbox.folder("bin", Object.fromEntries(names.map((name) => [name, script])));
  bin.write("margin-killed", "#!/bin/sh\nkill -TERM $$\n");
  for (const path of [...[...names, "margin-killed"].map((name) => bin.path(name)), repo.path("margin-committed")])
    chmodSync(path, 0o755);
  const run = (...args) =>
    repo.margin(args, { input: "in\n", env: { PATH: `.::${bin.dir}:${repo.sandbox.env.PATH}` } });

  expect(run("-C", "docs", "hello", "a b", "--help")).toEqual({ stdout: "docs in a b --help\n", stderr: "", code: 7 });
  expect(run("killed").code).toBe(143);
  expect(run("list").code).toBe(0);
  expect(run("memory").stderr).toContain("a command is required");
  for (const name of ["committed", "hello/../margin-hello"]) expect(run(name).stderr).toContain("unknown command");
});

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT, Sandbox, succeeded } from "../support/sandbox.ts";

test("the demo merges two branches whatever the reader's git settings, and leaves nothing behind", () => {
  const sandbox = new Sandbox();
  const temporary = sandbox.folder("tmp");
  temporary.git("config", "--global", "commit.gpgSign", "true");

  const env = { TMPDIR: temporary.dir, GIT_DIR: temporary.path("absent"), MARGIN_AUTHOR_ID: "half@example.com" };
  const output = succeeded(temporary.run(process.execPath, [join(PROJECT, "scripts", "demo.js")], { env }));

  const afterMerge = output.slice(output.indexOf("$ git merge"));
  for (const words of ["Where exactly?", "one log for each", "need a server?", "Rebases and cherry-picks too."]) {
    expect(afterMerge).toContain(words);
  }
  expect(readdirSync(temporary.dir)).toEqual([]);
});

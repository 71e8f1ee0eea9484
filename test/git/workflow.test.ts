import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const page = readFileSync(new URL("../../docs/guides/ci.md", import.meta.url), "utf8");
const commands = Array.from(page.matchAll(/- run: npx --no-install git-margin (check .*--format \w+)/g), ([, line]) =>
  line.replace('"origin/$GITHUB_BASE_REF"', "origin/main").split(" "),
);

test("the documented workflow fails on a pull request's open request, in a detached clone", async () => {
  const repo = createRepo({ "a.md": "One\n", "b.md": "Old\n" });
  const margin = await repo.open();
  await margin.add({ document: "b.md", line: 1, body: "Not this branch's fault.", kind: "request" });
  repo.commit();
  repo.git("checkout", "--quiet", "-b", "feature");
  repo.write("a.md", "One\n\nTwo\n");
  repo.commit();
  const { id } = await margin.add({ document: "a.md", quote: "Two", body: "Say more.", kind: "request" });
  const requested = repo.commit();
  await margin.resolve({ id });
  const resolved = repo.commit();
  repo.git("checkout", "--quiet", "main");

  const job = repo.clone();
  expect(commands.map((args) => args.at(-1))).toEqual(["github", "sarif"]);
  for (const args of commands) {
    job.git("checkout", "--quiet", "--detach", requested);
    expect(await cli(job, args)).toMatchObject({ code: 4, stdout: expect.stringContaining("Say more.") });
    job.git("checkout", "--quiet", "--detach", resolved);
    expect((await cli(job, args)).code).toBe(0);
  }
});

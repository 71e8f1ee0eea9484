import { mkdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { comment, followUp, id, toLog } from "../support/events.ts";
import { createRepo, MARGIN } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const quoting = (exact: string, fields = {}) => ({
  selectors: [{ type: "TextQuoteSelector", exact, prefix: "", suffix: "" }],
  ...fields,
});

test("whatever else a clone holds, the good comments list, in bounded memory", () => {
  const replies = Array.from({ length: 100_000 }, (_, n) => followUp("reply", `r${n}x`, [`r${(n + 1) % 100_000}x`]));
  const repo = createRepo({
    "good.md": "Good.\n",
    "deep.md": `${"> ".repeat(5000)}secret words\n`,
    "large.md": "Some secret words here.\n\n".repeat(100_000),
    "huge.txt": "x".repeat(11 * 2 ** 20),
    "--output=pwned": "Text.\n",
    ".comments/logs/good.md.jsonl": toLog([comment("good", { document: "good.md" })]),
    ".comments/logs/cycle.md.jsonl": toLog([comment("t"), ...replies]),
    ".comments/logs/lines.md.jsonl": `${"[".repeat(1_000_000)}\n${"x".repeat(5_000_000)}\n${"{\n".repeat(50_000)}`,
    ".comments/logs/odd.md.jsonl": toLog([
      comment("up", { document: "../outside.md", anchor: quoting("secret") }),
      comment("git", { document: ".GIT/config", anchor: quoting("core") }),
      comment("link", { document: "out.md", anchor: quoting("secret") }),
      comment("deep", { document: "deep.md", anchor: quoting("secret words", { in: "rendered" }) }),
      comment("large", { document: "large.md", anchor: quoting("secret words", { in: "rendered" }) }),
      comment("huge", {
        document: "huge.txt",
        anchor: quoting("x", { in: "lines", lines: [1, 2 ** 40], columns: [1, 2] }),
      }),
      comment("flag", {
        document: "--output=pwned",
        anchor: quoting("Gone", { blob: "a".repeat(40), commit: "b".repeat(40) }),
      }),
      comment("proto", { document: "__proto__/constructor", anchor: quoting("x", { sketch: "A" }) }),
    ]),
  });
  repo.write("../outside.md", "secret\n");
  repo.write("../outside.jsonl", toLog([comment("leak")]));
  symlinkSync("../outside.md", repo.path("out.md"));
  symlinkSync("../../../outside.jsonl", repo.path(".comments/logs/leak.md.jsonl"));
  symlinkSync(".", repo.path(".comments/logs/loop"));
  symlinkSync("/dev/zero", repo.path(".comments/memories.jsonl"));

  const { code, stdout, stderr } = repo.run(process.execPath, ["--max-old-space-size=400", MARGIN, "list", "--json"]);
  expect(code).toBe(0);
  const states = Object.fromEntries(JSON.parse(stdout).map(({ body, location }) => [body, location?.state ?? "whole"]));
  const orphans = ["t", "link", "deep", "large", "huge", "flag", "proto"].map((name) => [name, "orphaned"]);
  expect(states).toEqual({ good: "whole", ...Object.fromEntries(orphans) });
  expect(JSON.parse(stdout).find((one) => one.id === id("t")).replyCount).toBe(100_000);
  expect(stderr).toContain("leak.md.jsonl: skipped, because it is a symlink");
  expect(stderr).toContain("lines.md.jsonl:2: skipped this line, because it is over the limit of 2 MB");
  expect(stderr.split("\n").length).toBeLessThan(40);
  expect(repo.exists("pwned")).toBe(false);
});

test.each([".comments", ".comments/logs", ".comments/logs/a.md.jsonl", ".comments/config.json"])(
  "no write goes through a symlink at %s",
  async (path) => {
    const repo = createRepo({ "a.md": "Text.\n" });
    const outside = repo.sandbox.folder("outside", { file: "kept" });
    mkdirSync(repo.path(`${path}/..`), { recursive: true });
    symlinkSync(/\.json/.test(path) ? outside.path("file") : outside.dir, repo.path(path));
    expect(await cli(repo, ["add", "a.md", "-m", "Hi"])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("is a symlink"),
    });
    expect([outside.run("ls", ["-A"]).stdout, outside.read("file")]).toEqual(["file\n", "kept"]);
  },
);

test.each([
  ["list", "--ref"],
  ["review", "--"],
  ["log", "--since"],
  ["merge", "--"],
  ["check", "--base"],
])("%s never passes a revision to git as an option", async (...args) => {
  const repo = createRepo({ "a.md": "Text.\n" });
  expect(await cli(repo, [...args, "--output=pwned"])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("unknown revision"),
  });
  expect(repo.exists("pwned")).toBe(false);
});

import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { createRepo } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const settings = (key) => `# Settings of the payment service\nPAYMENT_GATEWAY_API_KEY=${key}\nREGION=eu-west\n`;
const documentsOf = (comments) => comments.map(({ documentId }) => documentId);

test("the text of an ignored file goes only to a command that names it", async () => {
  const repo = createRepo({ ".gitignore": ".env\n", "link.ini": settings("changeme") });
  repo.write(".env", settings("changeme"));
  const library = await repo.open();
  const { id } = await library.add({ document: ".env", line: "1-3", suggest: "gone" });
  const linked = await library.add({ document: "link.ini", line: "1-3", suggest: "gone" });
  await library.add({ document: ".env", body: "All of it" });
  expect((await library.show({ id })).comment.location.state).toBe("exact");
  await expect(library.apply({ id })).rejects.toThrow("git ignores '.env'");
  rmSync(repo.path("link.ini"));
  for (const name of ["link.ini", "AGENTS.md"]) symlinkSync(".env", repo.path(name));
  repo.write(".env", settings("hunter2"));
  repo.write(
    "in.json",
    JSON.stringify({
      "@context": "http://www.w3.org/ns/anno.jsonld",
      id: "urn:x:1",
      type: "Annotation",
      bodyValue: "Imported",
      target: { source: ".env", selector: { type: "TextQuoteSelector", exact: "API_KEY=" } },
    }),
  );
  expect((await cli(repo, ["list", ".env", "--json"])).stdout).toContain("hunter2");

  const reads = [
    "list --json",
    "list . --json",
    "list link.ini --json",
    `show ${id} --json`,
    `show ${linked.id} --link`,
    "context",
    "search gone --json",
    "export --format html",
    "import in.json",
    "reanchor --all --json",
    "add link.ini -m Whole",
  ];
  const refused = [
    `apply ${linked.id} --dry-run`,
    `reanchor ${id} --line 2`,
    "add link.ini --line 2 -m x",
    "init --agents",
  ];
  for (const command of [...reads, ...refused]) {
    const { stdout, stderr, code } = await cli(repo, command.split(" "));
    expect(code === 0, `${command}: ${stderr}`).toBe(reads.includes(command));
    expect(stdout + stderr, command).not.toContain("hunter2");
  }
  expect(await library.clear({ state: "orphaned" })).toEqual([]);
  expect(repo.read(".comments/logs/.env.jsonl") + repo.read(".comments/logs/link.ini.jsonl")).not.toContain("hunter2");
  expect(repo.read(".env")).toBe(settings("hunter2"));
});

test("in a repository inside this one, its own rules say what is ignored", async () => {
  const repo = createRepo({ "a.md": "Text.\n" });
  repo.git("init", "inner");
  repo.write("inner/.gitignore", ".env\n");
  const library = await repo.open();
  for (const document of ["inner/.env", "inner/open.ini"]) {
    repo.write(document, settings("changeme"));
    await library.add({ document, line: "1-3", body: "x", force: true });
    repo.write(document, settings("hunter2"));
  }
  expect((await library.list()).map(({ location }) => location.text?.includes("hunter2"))).toEqual([undefined, true]);
});

test("a folder's name means the folder, even one that is gone", async () => {
  const names = ["api/x.js", "docs/api.md", "docs/guide.md", "docs/index.md"];
  const repo = createRepo(Object.fromEntries(names.map((name) => [name, `About ${name}\n`])));
  const library = await repo.open();
  for (const document of names) await library.add({ document, body: "x" });
  expect(documentsOf(await library.list({ document: "docs" }))).toEqual(names.slice(1));
  await expect(library.add({ document: "api", body: "x" })).rejects.toThrow("is a folder");
  await expect(library.clear({ document: "guide/" })).rejects.toThrow("no such document");
  expect(documentsOf(await library.clear({ document: "api/", dryRun: true }))).toEqual(["api/x.js"]);
  repo.git("rm", "-r", "api");
  expect(documentsOf(await library.clear({ document: "api" }))).toEqual(["api/x.js"]);
});

test("prune spares what it cannot see", async () => {
  const names = ["gone.md", "vendor/a.md", "local.md", "dangling.md", "mount/a.md", "locked/a.md"];
  const repo = createRepo({ ".gitignore": "local.md\n" });
  const library = await repo.open();
  for (const [index, document] of names.entries()) {
    repo.write(document, `${String(index).repeat(9)}\n`);
    await library.add({ document, body: "x" });
  }
  for (const name of ["gone.md", "vendor", "local.md", "dangling.md", "mount"])
    rmSync(repo.path(name), { recursive: true });
  for (const name of ["dangling.md", "mount"]) symlinkSync("../unmounted", repo.path(name));
  repo.git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},vendor`);
  chmodSync(repo.path("locked"), 0);
  const pruned = await library.prune().finally(() => chmodSync(repo.path("locked"), 0o755));
  expect(documentsOf(pruned)).toEqual(["gone.md"]);
});

test("a thread in two logs is the same thread however it is read", async () => {
  const repo = createRepo({ "a.md": "Alpha.\n", "b.md": "Other words.\n" });
  const library = await repo.open();
  const { id } = await library.add({ document: "b.md", body: "x" });
  const first = repo.read(".comments/logs/b.md.jsonl");
  const reply = await library.reply({ id, body: "Only in the second log" });
  repo.write(".comments/logs/a.md.jsonl", first.replace('"b.md"', '"a.md"'));
  await library.resolve({ id });
  expect((await library.show({ id: reply.id })).comment.status).toBe("resolved");
  for (const scope of [[], ["a.md"], ["b.md"]])
    expect(JSON.parse((await cli(repo, ["list", ...scope, "--json"])).stdout)).toEqual([]);
  expect(await library.list({ document: "a.md", status: "all" })).toMatchObject([{ id, replyCount: 1 }]);
});

test("a comment that quotes an ignored file warns that the text will be shared", async () => {
  const repo = createRepo({ ".gitignore": ".env\n", "config/.env.sample": "HOST=\n" });
  repo.write("config/.env", "HOST=\n");
  repo.git("add", "--force", "config/.env");
  for (const name of [".env", "plan.md"]) repo.write(name, "HOST=db\nPASSWORD=hunter2\n");
  const warned = [];
  const library = await repo.open({ onWarning: ({ level, path }) => level === "warning" && warned.push(path) });
  await library.add({ document: ".env", body: "No text is stored." });
  for (const document of ["config/.env", "plan.md", ".env"]) await library.add({ document, line: 1, body: "Right?" });
  expect(warned).toEqual([".env"]);
  repo.append(".env", "TOKEN=new\n");
  await library.reanchor({ all: true, document: ".env" });
  expect(warned).toEqual([".env", ".env"]);
});

test("an ignore rule counts when a sparse checkout leaves its file out", async () => {
  const repo = createRepo({ ".gitignore": ".env\n", "app/a.txt": "a\n" });
  repo.write("app/.env", "HOST=db\nPASSWORD=dummy\n");
  const margin = await repo.open();
  await margin.add({ document: "app/.env", line: 2, body: "x" });
  repo.git("sparse-checkout", "set", "--no-cone", "/app/", "/.comments/");
  repo.write("app/.env", "HOST=db\nPASSWORD=hunter2\n");
  expect(await margin.reanchor({ all: true })).toEqual([]);
  expect(JSON.stringify(await margin.list())).not.toContain("hunter2");
});

import { cpSync, symlinkSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { PROJECT, Sandbox, succeeded } from "../support/sandbox.ts";

// With an empty npm cache, every dependency is downloaded first.
const timeout = 600_000;

const CONSUMER = `import { openRepository } from "git-margin";

const repository = await openRepository(".");
const bodies: string[] = (await repository.list({ status: "all" })).map((comment) => comment.body);
console.log(JSON.stringify([...bodies, (await repository.search({ query: "question" })).length]));

// @ts-expect-error: compiles only if the types are real, since a body is a string.
export const misuse = () => repository.add({ document: "guide.md", body: 1 });
`;

/** Packing builds, and other tests are running the checkout's dist/, so npm only ever sees a copy. */
function copyProject(sandbox) {
  const copy = sandbox.folder("source");
  const filter = (path) => ![".git", "dist", "node_modules", "test"].includes(relative(PROJECT, path));
  cpSync(PROJECT, copy.dir, { recursive: true, filter });
  return copy;
}

/** npm keeps this machine's cache, registry and certificates; the git that it runs stays sealed. */
function npm(folder, ...args) {
  const machine = Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_"));
  const env = { ...Object.fromEntries(machine), GIT_CONFIG_GLOBAL: join(folder.sandbox.home, ".gitconfig") };
  return succeeded(folder.run("npm", [...args, "--prefer-offline", "--no-audit", "--no-fund"], { env }));
}

/** `bin` holds the installed commands, and the package can be imported from `app`. */
function expectWorkingInstall(sandbox, bin, app) {
  const repo = sandbox.repo({ "guide.md": "The **quick** brown fox.\n" });
  const env = { PATH: [bin, sandbox.env.PATH].join(delimiter) };
  const margin = (...args) => JSON.parse(succeeded(repo.run("margin", [...args, "--json"], { env })));
  const thread = margin("add", "guide.md", "--quote", "quick brown", "-m", "question");
  repo.commit();
  repo.git("switch", "--create", "topic");
  margin("reply", thread.id, "-m", "from topic");
  repo.commit();
  repo.git("switch", "main");
  margin("reply", thread.id, "-m", "from main");
  const onMain = repo.commit();

  const replies = () => {
    const shown = JSON.parse(succeeded(repo.run("git", ["margin", "show", thread.id, "--json"], { env })));
    return shown.replies.map((reply) => reply.body).sort();
  };
  repo.git("merge", "--no-edit", "topic");
  expect(replies()).toEqual(["from main", "from topic"]);
  // A union merge would undo nothing here, so this shows that the installed driver runs.
  repo.git("revert", "--no-edit", onMain);
  expect(replies()).toEqual(["from topic"]);

  // Each of these loads a package that is bundled.
  expect(margin("search", "question")).toHaveLength(1);
  for (const format of ["sqlite", "csv", "w3c"])
    succeeded(repo.run("margin", ["export", "--format", format, "--output", `out.${format}`], { env }));
  expect(margin("import", "out.w3c")).toMatchObject({ imported: 0, alreadyPresent: 2 });

  app.write("consumer.mts", CONSUMER);
  const tsc = join(PROJECT, "node_modules", ".bin", "tsc");
  succeeded(app.run(tsc, ["--strict", "--module", "nodenext", "--target", "es2022", "consumer.mts"]));
  expect(JSON.parse(succeeded(repo.run(process.execPath, [app.path("consumer.mjs")])))).toEqual(["question", 1]);
}

test("installed into a project from `npm pack`, with install scripts turned off", { timeout }, () => {
  const sandbox = new Sandbox();
  const source = copyProject(sandbox);
  symlinkSync(join(PROJECT, "node_modules"), source.path("node_modules"), "junction");
  // Other tests are writing to the code cache.
  cpSync(join(PROJECT, "dist"), source.path("dist"), {
    recursive: true,
    filter: (path) => !path.endsWith(".compiled"),
  });
  const [{ filename }] = JSON.parse(npm(source, "pack", "--json", "--ignore-scripts"));

  const app = sandbox.folder("my app", { "package.json": '{"private": true}\n' });
  npm(app, "install", "--ignore-scripts", source.path(filename));
  const kilobytes = Number.parseInt(succeeded(app.run("du", ["-sk", "node_modules"])), 10);
  expect(kilobytes * 1024).toBeLessThan(35_000_000);
  expectWorkingInstall(sandbox, app.path("node_modules/.bin"), app);
});

// npm installs every development dependency for this, and builds. `npm run test:install` runs it, and so does CI.
test.runIf(import.meta.env.MODE === "install")("installed globally from a git URL", { timeout }, () => {
  const sandbox = new Sandbox();
  const source = copyProject(sandbox);
  source.git("init");
  source.commit();

  const prefix = sandbox.folder("prefix");
  npm(prefix, "install", "--global", "--install-links", "--prefix", prefix.dir, `git+${pathToFileURL(source.dir)}`);
  expectWorkingInstall(sandbox, prefix.path("bin"), sandbox.folder("prefix/lib/app"));
  // It is what `git margin --help` opens.
  expect(prefix.read("share/man/man1/git-margin.1")).toContain("request\\-review");
});

import { chmodSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { scene } from "../github/scene.ts";
import { createRepo, type Repo, render } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

/** A thread for each URI, which blocks it and is its body. */
async function blockedBy(repo: Repo, uris: string[], env = {}) {
  const warnings: string[] = [];
  const margin = await repo.open({ env, onWarning: ({ message }) => warnings.push(message) });
  const ids = [];
  for (const target of uris) {
    const { id } = await margin.add({ document: "guide.md", body: target });
    await margin.link({ id, target, type: "blocked-by" });
    ids.push(id);
  }
  warnings.length = 0;
  const ready = async (lookup = true) => (await margin.list({ ready: true, lookup })).map(({ body }) => body);
  return { margin, ids, warnings, ready };
}

const start = () => createRepo({ "guide.md": "Text\n" });

test("a URI blocks until it is unlinked, and blocking can be said from either end", async () => {
  const repo = start();
  const { margin, ids, ready, warnings } = await blockedBy(repo, ["task:1"]);
  const other = await margin.add({ document: "guide.md", body: "Other" });
  await margin.link({ id: other.id, target: "task:2", type: "blocks" });
  expect(await ready(false)).toEqual(["Other"]);
  expect(warnings).toEqual([expect.stringContaining("--lookup")]);
  expect((await margin.context({})).threads.map((thread) => thread.blockedBy)).toEqual([["task:1"], []]);

  await margin.link({ id: ids[0], target: "task:1", type: "references" });
  await margin.unlink({ id: "task:1", target: ids[0], type: "blocks" });
  await margin.link({ id: other.id, target: ids[0], type: "blocked-by" });
  expect(await margin.list({ ready: true })).toMatchObject([
    { links: [{ type: "references" }, { type: "blocks", target: other.id }] },
  ]);
  await expect(margin.link({ id: ids[0], target: other.id, type: "blocked-by" })).rejects.toThrow("cycle");
});

test("a blocking URI survives an export and an import", async () => {
  const repo = start();
  const clone = repo.clone();
  await blockedBy(repo, ["task:1"]);
  clone.write("../all.json", (await cli(repo, ["export", "--format", "w3c"])).stdout);
  await cli(clone, ["import", "../all.json"]);
  expect(await (await clone.open()).list()).toMatchObject([{ links: [{ type: "blocked-by", target: "task:1" }] }]);
});

test("a provider from git's settings is asked only on request, and anything but 'closed' blocks", async () => {
  const repo = start();
  const script = `echo "$1" >> "$MARGIN_ROOT/../asked"
    case $1 in
      *done) echo '{"state": "closed"}';;
      *open) printf '%s' '{"state": "open", "title": "Pay \\u001b[2Jnow"}';;
      *odd) echo Closed;;
      *) echo '{"state": "closed"}'; echo "No such ticket" >&2; exit 1;;
    esac`;
  repo.write(`${repo.sandbox.home}/ask`, script);
  repo.write("ask", 'echo \'{"state": "closed"}\'');
  repo.git("config", "margin.provider.jira.command", "sh ./ask");
  const uris = ["JIRA:done", "jira:open", "jira:odd", "jira:$(echo);`echo`'\"", "other:1"];
  const { margin, ids, ready, warnings } = await blockedBy(repo, uris);
  await margin.show({ id: ids[0] });
  expect([await ready(false), repo.exists("../asked")]).toEqual([[], false]);

  expect(await ready()).toEqual(["JIRA:done"]);
  expect(repo.read("../asked").trim().split("\n").sort()).toEqual(uris.slice(0, 4).sort());
  expect(warnings.slice(1)).toEqual(
    ["did not print JSON", "failed: No such ticket", "margin.provider.other.command"].map((part) =>
      expect.stringContaining(part),
    ),
  );
  expect(render(await cli(repo, ["show", ids[1], "--lookup"]))).toContain(
    "blocked by  jira:open  open  Pay \\x1b[2Jnow\n",
  );
});

test("one time limit covers all lookups, and ends what a provider started", async () => {
  const repo = start();
  repo.git("config", "margin.provider.slow.command", 'sleep 60 & echo $! >> "$HOME/pids"; wait; :');
  repo.git("config", "margin.lookupTimeout", "2");
  const { ready, warnings } = await blockedBy(
    repo,
    Array.from({ length: 8 }, (_, index) => `slow:${index}`),
  );
  expect(await ready()).toEqual([]);
  expect(warnings).toEqual(Array(8).fill(expect.stringContaining("no answer within 2 s")));
  const pids = repo.read(`${repo.sandbox.home}/pids`).trim().split("\n");
  await vi.waitFor(() => expect(repo.run("ps", ["-o", "stat=", "-p", pids.join()]).stdout).not.toMatch(/^[^Z\n]/m));
});

test("a provider ends when margin is interrupted, and one that is missing is named", async () => {
  const repo = start();
  repo.git("config", "margin.provider.slow.command", 'sleep 60 & echo $! > "$HOME/pid"; wait; :');
  const { ready, warnings } = await blockedBy(repo, ["slow:1"]);
  const { child, done } = repo.spawn(["list", "--ready", "--lookup"]);
  const file = `${repo.sandbox.home}/pid`;
  await vi.waitFor(() => expect(repo.read(file)).toMatch(/\n/), 20_000);
  child.kill("SIGINT");
  await done;
  const state = () => repo.run("ps", ["-o", "stat=", "-p", repo.read(file).trim()]).stdout;
  await vi.waitFor(() => expect(state()).not.toMatch(/^[^Z\n]/), 5000);

  repo.git("config", "margin.provider.slow.command", "no-such-program");
  await ready();
  expect(warnings).toEqual([expect.stringMatching(/no-such-program: (command )?not found/)]);
});

test("a thread in another repository is found where the user's settings say", async () => {
  const repo = start();
  const api = repo.sandbox.repo({ "a.md": "A\n" }, "api");
  const theirs = await api.open();
  const { id } = await theirs.add({ document: "a.md", body: "Add the route\nand test it" });
  const uris = [`margin:api/${id}`, "margin:api/zzzzzzzzzzzz", `margin:../api/${id}`];
  const { margin, ids, ready, warnings } = await blockedBy(repo, uris, { GIT_DIR: repo.path(".git") });
  repo.git("config", "margin.repository.api.path", api.dir);
  const { links } = await margin.show({ id: ids[0], lookup: true });
  expect(links).toMatchObject([{ task: { state: "open", title: "Add the route" } }]);
  await theirs.dismiss({ id });
  expect(await ready()).toEqual([uris[0]]);
  expect(warnings).toEqual([expect.stringContaining("no such comment"), expect.stringContaining("not known where")]);
});

test("GitHub's issues are built in, on the hosts that the user names", async () => {
  const { ada, server } = await scene();
  const gh = ada.repo.sandbox.folder("bin", { gh: "#!/bin/sh\nexit 1\n" });
  chmodSync(gh.path("gh"), 0o755);
  const at = (host: string, path: string) => `https://${host}/acme/site/${path}`;
  const uris = ["issues/1", "pull/2#top", "issues/3"].map((path) => at("github.test", path));
  const env = { GH_HOST: "github.test", GITHUB_TOKEN: undefined, PATH: `${gh.dir}:${ada.repo.sandbox.env.PATH}` };
  const strangers = [at("elsewhere.test", "issues/2"), at("github.com", "issues/2")];
  const { margin, ids, ready, warnings } = await blockedBy(ada.repo, [...uris, ...strangers], env);
  expect([await ready(false), server.requests]).toEqual([[], []]);
  expect(await ready()).toEqual([uris[1]]);
  expect(warnings.slice(1)).toEqual(
    ["404", "no provider", "does not answer for github.com"].map((part) => expect.stringContaining(part)),
  );
  expect((await margin.show({ id: ids[0], lookup: true })).links[0].task).toEqual({ state: "open", title: "Issue 1" });
});

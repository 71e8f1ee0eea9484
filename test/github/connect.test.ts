import { once } from "node:events";
import { chmodSync } from "node:fs";
import { createServer, request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { chooseAddress, findToken } from "../../lib/core/github/address.ts";
import { Draft } from "../../lib/core/write/draft.ts";
import { readRemotes } from "../../lib/exchange/github/remotes.ts";
import { createRepo, type Sandbox } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { scene } from "./scene.ts";

/** Puts a script of our own on the PATH, so that the program on this machine is never asked. */
function install(sandbox: Sandbox, name: string, script: string) {
  const bin = sandbox.folder("bin", { [name]: `#!/bin/sh\n${script}\n` });
  chmodSync(bin.path(name), 0o755);
  sandbox.env.PATH = `${bin.dir}:${sandbox.env.PATH}`;
}

test("a branch that only started from another does not get that one's pull request", async () => {
  const { ada } = await scene();
  const { repo } = ada;
  repo.git("remote", "add", "origin", "https://github.test/acme/site");
  repo.git("update-ref", "refs/remotes/origin/feature", "feature");
  repo.git("checkout", "--quiet", "-b", "topic", "origin/feature");
  expect(await ada.pull()).toMatchObject({ pullRequest: 7 });
  repo.write("other.txt", "Changed.\n");
  repo.commit();
  await expect(ada.push()).rejects.toThrow("branch 'topic' has no open pull request");
  repo.git("config", "push.default", "upstream");
  expect(await ada.pull()).toMatchObject({ pullRequest: 7 });
});

test("a fork that `gh pr checkout` named by its URL is the head's owner", async () => {
  const { ada, pull } = await scene();
  const { repo } = ada;
  pull.label = "bo:main";
  repo.git("remote", "add", "origin", "https://github.test/acme/site");
  repo.git("checkout", "--quiet", "-b", "bo/main");
  for (const key of ["remote", "pushRemote"])
    repo.git("config", `branch.bo/main.${key}`, "https://github.test/bo/site");
  repo.git("config", "branch.bo/main.merge", "refs/heads/main");
  for (const pr of [undefined, 7])
    expect(await ada.pull({ repo: undefined, pr })).toMatchObject({ repository: "acme/site", pullRequest: 7 });
});

test.each([
  ["git@work:acme/site.git", "ssh.github.com", "github.com"],
  ["ssh://git@github.com-work/acme/site", "github.com", "github.com"],
  ["git@github.com-work:acme/site", "github.com-work", "github.com"],
  ["git@corp:acme/site", "git.example.com", "git.example.com"],
  ["git@git.example.com:acme/site", "127.0.0.1", "git.example.com"],
  ["https://git.example.com/acme/site", "github.com", "git.example.com"],
])("the remote %s, which ssh would send to %s, is on %s", async (url, real, host) => {
  const repo = createRepo();
  install(repo.sandbox, "ssh", `[ "$1" = -G ] && printf 'user git\\nhostname ${real}\\n'`);
  repo.git("remote", "add", "origin", url);
  expect((await readRemotes(new Draft(await repo.workspace()))).own).toMatchObject({ host });
});

test("a server's own token comes before one for github.com", async () => {
  const { sandbox } = createRepo();
  install(sandbox, "gh", 'echo "$STORED"');
  const tokenFor = (host: string, more: object) => {
    const env = { ...sandbox.env, GITHUB_TOKEN: "cloud", GH_HOST: "git.example.com", ...more };
    return findToken(env, chooseAddress(env, host));
  };
  const own = { GH_ENTERPRISE_TOKEN: "own", STORED: "stored" };
  expect(await tokenFor("git.example.com", own)).toBe("own");
  expect(await tokenFor("git.example.com", { STORED: "stored" })).toBe("stored");
  expect(await tokenFor("git.example.com", {})).toBe("cloud");
  expect(await tokenFor("github.com", own)).toBe("cloud");
  expect(await tokenFor("other.example.com", own)).toBe("stored");
  expect(await tokenFor("git.example.com", { STORED: "stored", GITHUB_API_URL: "https://git.example.com" })).toBe(
    "cloud",
  );
});

test("requests obey the variables for a proxy", async () => {
  const { ada, server } = await scene();
  const seen = [];
  const proxy = createServer((incoming, outgoing) => {
    seen.push(incoming.url);
    const { pathname, search } = new URL(incoming.url);
    const onward = request(`${server.url}${pathname}${search}`, { headers: incoming.headers }, (reply) =>
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward);
  }).on("connect", ({ url }, socket) => {
    seen.push(`CONNECT ${url}`);
    socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => proxy.close().closeAllConnections());
  const [address, { host }] = [`127.0.0.1:${proxy.address().port}`, new URL(server.url)];
  const run = (env: object) => cli(ada.repo, ["github", "pull", "--repo", "acme/site"], { env });

  for (const env of [{ HTTP_PROXY: address, NO_PROXY: "example.com, 127.0.0.1" }, { HTTPS_PROXY: address }])
    expect([(await run(env)).code, seen]).toEqual([0, []]);
  server.requests.length = 0;
  expect((await run({ http_proxy: address })).code).toBe(0);
  expect(seen).toEqual(server.requests.map(({ url }) => url.href));
  expect((await run({ HTTP_PROXY: "ftp://ada:secret@127.0.0.1" })).stderr).toMatch(
    /^error: HTTP_PROXY is not an http(?!.*secret)/s,
  );

  Object.assign(ada.repo.sandbox.env, { HTTPS_PROXY: `http://${address}`, GITHUB_API_URL: `https://${host}` });
  await expect(ada.pull()).rejects.toThrow("failed");
  expect(seen.at(-1)).toBe(`CONNECT ${host}`);
});

test("in a shallow, detached checkout, a committed thread with no branch stays behind", async () => {
  const { ada, clone, pull } = await scene();
  ada.repo.git("checkout", "--quiet", "--detach", "main");
  await ada.add("From the base", { line: 1 });
  ada.repo.git("branch", "--force", "main", ada.repo.commit());
  ada.repo.git("checkout", "--quiet", "feature");
  ada.repo.git("merge", "--quiet", "--no-edit", "main");
  await ada.add("Of the branch");
  ada.repo.commit();
  pull.sync();
  Object.assign(ada.repo.sandbox.env, { GITHUB_REF: "refs/pull/7/merge" });
  const job = await clone("job", "--depth=1");
  job.repo.git("checkout", "--quiet", "--detach");
  await job.add("By the job");
  expect(await job.push()).toMatchObject({ skipped: 1, unsent: [] });
  expect(pull.reviewComments.map(({ body }) => body.split("\n").at(-1))).toEqual(["Of the branch", "By the job"]);
});

import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { PROJECT, render, Sandbox } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { scene } from "./scene.ts";
import { StandIn } from "./stand-in/server.ts";

async function withRemote() {
  const setting = await scene();
  const { repo } = setting.ada;
  repo.git("remote", "add", "origin", "git@github.test:acme/site.git");
  // A `gh` of our own, so that the one on this machine is never asked.
  const bin = repo.sandbox.folder("bin", { gh: '#!/bin/sh\n[ -n "$LOGGED_IN" ] && echo "token-of-$LOGGED_IN"\n' });
  chmodSync(bin.path("gh"), 0o755);
  repo.sandbox.env.PATH = `${bin.dir}:${repo.sandbox.env.PATH}`;
  return { ...setting, repo };
}

test("the built command pushes a second apart, names what it could not send, and stores no token", async () => {
  const { ada, repo, writes } = await withRemote();
  const ids = [await ada.add("One"), await ada.add("Two", { line: 19 }), await ada.add("x".repeat(70_000))];
  const run = await repo.spawn(["github", "push"]).done;
  expect(
    render(
      run,
      ids.map(({ id }) => id),
    ).replace(/\d+ characters/, "N characters"),
  ).toMatchInlineSnapshot(`
    "comment  <id1>  guide.md
    comment  <id2>  guide.md  (as a comment on the file)
    Pushed 2 changes to acme/site#7; 1 not sent.
    --- stderr
    error: not sent: comment <id3> on guide.md: with its heading it is N characters over GitHub's limit. Shorten it with \`margin edit\`.
    --- exit 1
    "
  `);
  const [first, second] = writes();
  expect(second.time - first.time).toBeGreaterThan(990);
  expect(repo.run("grep", ["-r", "token-of", "."]).code).toBe(1);
});

test("pull says what came, from an Enterprise address and with gh's token", async () => {
  const { ada, repo, review, pull, server } = await withRemote();
  await ada.margin.init();
  review("Why?");
  pull.general("cy", { body: "Nice." });
  const env = { GITHUB_API_URL: `${server.url}/api/v3/`, GITHUB_TOKEN: "", LOGGED_IN: "ada" };
  const planned = JSON.parse((await cli(repo, ["github", "pull", "7", "--dry-run", "--json"], { env })).stdout);
  expect(planned).toMatchObject({ repository: "acme/site", pullRequest: 7, dryRun: true, unsent: [], skipped: 0 });
  expect(
    render(
      await cli(repo, ["github", "pull"], { env }),
      planned.changes.map(({ id }) => id),
    ),
  ).toMatchInlineSnapshot(`
    "comment  <id1>  guide.md
    comment  <id2>  the branch
    Pulled 2 changes from acme/site#7.
    "
  `);
  expect((await cli(repo, ["github", "push"], { env })).stdout).toBe("Nothing to push to acme/site#7.\n");
});

test("each way of not reaching a pull request says what to try", async () => {
  const { repo, server } = await withRemote();
  const said = async (args: string[], env = {}) => render(await cli(repo, ["github", "pull", ...args], { env }));
  const messages = [
    await said([], { GITHUB_TOKEN: undefined }),
    await said([], { GITHUB_TOKEN: "sec\nret" }),
    await said([], { GITHUB_TOKEN: "expired" }),
    await said(["8"]),
    await said(["seven"]),
    await said(["--repo", "acme/.."]),
  ];
  repo.git("checkout", "--quiet", "main");
  messages.push(await said([]));
  server.intercept = async () => ({ status: 403, body: { message: "token-of-ada may not" } });
  messages.push(await said(["7"]));
  repo.git("remote", "remove", "origin");
  messages.push(await said([]));
  expect(messages.join("").replaceAll(new URL(server.url).host, "<host>")).toMatchInlineSnapshot(`
    "--- stderr
    error: no token for <host>
    hint: Set GITHUB_TOKEN, or run \`gh auth login --hostname <host>\`.
    --- exit 3
    --- stderr
    error: the token holds a space or another odd character
    hint: Copy it again.
    --- exit 3
    --- stderr
    error: cannot read acme/site: GitHub answered 401: Bad credentials
    hint: The token is wrong or has expired. Set GITHUB_TOKEN to a new one, or run \`gh auth login\`.
    --- exit 1
    --- stderr
    error: cannot read pull request acme/site#8: GitHub answered 404: Not Found
    hint: Check the repository and the number. GitHub also answers so when the token may not see a private repository.
    --- exit 1
    --- stderr
    error: invalid pull request 'seven'
    hint: Give its number or its address.
    --- exit 3
    --- stderr
    error: invalid repository 'acme/..'
    hint: Write it as OWNER/NAME.
    --- exit 3
    --- stderr
    error: branch 'main' has no open pull request in acme/site
    hint: Open one, or give its number.
    --- exit 3
    --- stderr
    error: cannot read pull request acme/site#7: GitHub answered 403: [token] may not
    hint: The token needs access to this repository's pull requests: read to pull, write to push.
    --- exit 1
    --- stderr
    error: no remote names a GitHub repository
    hint: Add one, or give --repo OWNER/NAME.
    --- exit 3
    "
  `);
});

test("a fork's pull request is looked for upstream, under the fork's owner", async () => {
  const { repo, server } = await withRemote();
  repo.git("remote", "rename", "origin", "upstream");
  repo.git("remote", "add", "origin", "https://github.test/bo/site");
  await cli(repo, ["github", "pull"]);
  const [{ url }] = server.requests;
  expect([url.pathname, url.searchParams.get("head")]).toEqual(["/repos/acme/site/pulls", "bo:feature"]);
});

test("a redirect or a next page is followed only within the API's origin", async () => {
  const { ada, server, pull } = await scene();
  const other = await new StandIn(pull).start();
  onTestFinished(() => other.close());
  for (const reply of [
    { status: 307, headers: { location: `${other.url}/repos/acme/site/pulls` } },
    { status: 200, body: [], headers: { link: `<${other.url}/repos/acme/site/pulls>; rel="next"` } },
  ]) {
    server.intercept = async () => reply;
    await expect(ada.pull()).rejects.toThrow("where the token must not go");
  }
  expect(other.requests).toEqual([]);

  server.intercept = async ({ url }, handle) =>
    url.href.includes("/old/") ? { status: 301, headers: { location: url.href.replace("/old/", "/site/") } } : handle();
  expect(await ada.pull({ repo: "acme/old" })).toMatchObject({ pullRequest: 7 });
});

test("the stand-in has the types that GitHub publishes", () => {
  const tsc = join(PROJECT, "node_modules/typescript/bin/tsc");
  const run = new Sandbox().folder("empty").run(process.execPath, [tsc, "-p", join(PROJECT, "test/github/stand-in")]);
  expect(run).toEqual({ stdout: "", stderr: "", code: 0 });
});

import { describe, expect, test } from "vitest";
import { loadGroups } from "../../lib/cli/help.ts";
import { BO, createRepo, MARGIN, render, Sandbox, succeeded } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const FILES = { "docs/guide.md": "# Guide\n\nThe quick **brown** fox jumps.\n", "cart.ts": "let a;\nlet b;\n" };
const AS_BO = ["--author-id", BO.id, "--author-name", BO.name];
const json = async (repo, args, options) => JSON.parse(succeeded(await cli(repo, ["--json", ...args], options)));

test("a conversation, as people see it", async () => {
  const repo = createRepo(FILES);
  const { id } = await json(repo, ["add", "guide", "--quote", "quick brown fox", "-m", "Which fox?", "--tag", "spec"]);
  const other = await json(repo, [
    "add",
    "--file",
    "cart.ts",
    "--line",
    "1-2",
    "--kind",
    "request",
    "-m",
    "Use const.\n\nBoth.",
  ]);
  const reply = await json(repo, ["reply", id.slice(0, 6), "-m", "The red one.", ...AS_BO]);
  const ids = [id, other.id, reply.id];

  expect(render(await cli(repo, ["list"], { cwd: "docs" }), ids)).toMatchInlineSnapshot(`
    "../cart.ts  1 thread

      ../cart.ts:1  <id2>  request
        │ let a;
        │ let b;
        Ada  <time>
          Use const.

          Both.

    guide.md  1 thread

      guide.md:3  <id1>  #spec
        │ quick brown fox
        Ada  <time>
          Which fox?
        Bo  <time> · <id3>
          The red one.
    "
  `);
  expect(render(await cli(repo, ["resolve", id, other.id]), ids)).toMatchInlineSnapshot(`
    "Resolved <id1> on docs/guide.md:3
    Resolved <id2> on cart.ts:1
    "
  `);
  expect(render(await cli(repo, ["show", reply.id]), ids)).toMatchInlineSnapshot(`
    "docs/guide.md:3  <id1>  resolved by Ada  #spec
      │ quick brown fox

        1  # Guide
        2
      > 3  The quick **brown** fox jumps.

      Ada  ada@example.com · <time>
        Which fox?

      Bo  bo@example.com · <time> · <id3>
        The red one.
    "
  `);
  expect(render(await cli(repo, ["delete", other.id]), ids)).toMatchInlineSnapshot(`
    "Deleted <id2> on cart.ts:1
    --- stderr
    hint: The text stays in the log and in git history. If it held a secret, change the secret.
    "
  `);
  expect(render(await cli(repo, ["list"]), ids)).toMatchInlineSnapshot(`
    "--- stderr
    hint: No open threads. --status all shows closed ones too.
    "
  `);
});

test("a comment, as scripts see it", () => {
  const run = createRepo(FILES).margin([
    "-C",
    "docs",
    "add",
    "guide.md",
    "--quote",
    "quick brown fox",
    "-m",
    "Why?",
    "--json",
  ]);
  expect(render(run)).toMatchInlineSnapshot(`
    "{"id":"<id1>","documentId":"docs/guide.md","author":{"id":"ada@example.com","name":"Ada"},"body":"Why?","kind":"comment","tags":[],"status":"open","selectors":[{"type":"TextQuoteSelector","exact":"quick brown fox","prefix":"Guide\\nThe ","suffix":" jumps."},{"type":"TextPositionSelector","start":10,"end":25}],"location":{"state":"exact","start":{"line":3,"column":5},"end":{"line":3,"column":24},"text":"quick brown fox"},"createdAt":"<time>","updatedAt":"<time>","replyCount":0,"branch":"main"}
    --- stderr
    hint: Created .comments/. Commit it to share your comments.
    "
  `);
});

describe("any body comes back byte for byte", () => {
  test.each([
    "- first item",
    "--force is wrong",
    '"quoted"',
    "'",
    "1e10",
    "true",
    "--help",
    "--",
    "a\r\nb\n",
    " $(id) `id` ",
    "\ufeff😀\0",
  ])("%j", async (body) => {
    const repo = createRepo(FILES);
    await json(repo, ["add", "--tag", "x", "cart.ts", "--body", body]);
    await json(repo, ["add", "cart.ts", `--body=${body}`]);
    await json(repo, ["add", "cart.ts", "--body", "-"], { input: body });
    expect((await json(repo, ["list"])).map((comment) => comment.body)).toEqual([body, body, body]);
  });
});

test("users' text sends no control code to the terminal", async () => {
  const nasty = "\u001b]0;x\u0007\u009b2J\r\u202e";
  const repo = createRepo({ [`a${nasty}.txt`]: `${nasty}\n` });
  const { id } = await json(repo, ["add", `a${nasty}.txt`, "--line", "1", "-m", `x${nasty}x`]);
  for (const args of [["list"], ["list", "--json"], ["show", id], ["show", `none${nasty}`]]) {
    const { stdout, stderr } = await cli(repo, args);
    expect(stdout + stderr).toMatch(/\\(x|u00)1b/);
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  }
});

test("colour is for terminals only, and NO_COLOR holds", async () => {
  const repo = createRepo(FILES);
  await json(repo, ["add", "cart.ts", "-m", "Hi"]);
  const isColoured = async (options) => (await cli(repo, ["list"], options)).stdout.includes("\u001b[");
  expect([
    await isColoured({ isTTY: true }),
    await isColoured({}),
    await isColoured({ isTTY: true, env: { NO_COLOR: "1" } }),
  ]).toEqual([true, false, false]);
});

test("with no body on a terminal, git's editor opens, but only for input that is otherwise good", async () => {
  const repo = createRepo(FILES);
  const options = { isTTY: true, env: { GIT_EDITOR: "touch opened; printf '# Heading\\n' >" } };
  expect((await cli(repo, ["add", "cart.ts", "--line", "9"], options)).code).toBe(3);
  expect(repo.exists("opened")).toBe(false);
  expect((await json(repo, ["add", "cart.ts"], options)).body).toBe("# Heading");
});

test.each([
  [["show", "123456789012"], 2, "no such comment '123456789012'"],
  [["show", "1e10"], 2, "no such comment '1e10'"],
  [["show", "(a[+"], 2, "no such comment '(a[+'"],
  [["show"], 3, "'id' is required"],
  [["add", "cart.ts"], 3, "a body is required"],
  [["add", "cart.ts", "-m"], 3, "-m needs a value"],
  [["add", "cart.ts", "-m", "a", "--body", "b"], 3, "--body is given more than once"],
  [["add", "cart.ts", "--no-body"], 3, "unknown flag: no-body"],
  [["add", "cart.ts", "--body.x", "a"], 3, "unknown flag: body.x"],
  [["add", "cart.ts", "two", "-m", "a"], 3, "unexpected argument 'two'"],
  [["add", "cart.ts", "Why?"], 3, "Put text after -m, a line after --line, and a branch after --ref."],
  [["add", "cart.ts", "--lines", "1-2"], 3, "Did you mean --line?"],
  [["add", "cart.ts", "--message", "a"], 3, "Did you mean --body?"],
  [["list", "--all"], 3, "Did you mean --status all?"],
  [["init", "side"], 3, "Did you mean --layout side?"],
  [["sync", "origin"], 3, "hint: See `margin sync --help`."],
  [["list", "--format", "xml"], 3, "invalid format 'xml'"],
  [["list", "nope.md"], 3, "no such document 'nope.md'"],
  [["-C", "nope", "list"], 3, "no such folder"],
  [["lsit"], 3, "Did you mean list?"],
])("%j exits with %i", async (args, code, message) => {
  expect(await cli(createRepo(FILES), args)).toEqual({ code, stdout: "", stderr: expect.stringContaining(message) });
});

test("outside a repository it says so", () => {
  expect(render(new Sandbox().folder("plain").margin(["list"]))).toMatchInlineSnapshot(`
    "--- stderr
    error: not in a git repository: <sandbox>/plain
    hint: Go to one, name one with -C DIR, or run \`git init\`.
    --- exit 3
    "
  `);
});

test("a reader that leaves early ends it quietly", async () => {
  const repo = createRepo(FILES);
  await (await repo.open()).add({ document: "cart.ts", body: "x".repeat(200_000) });
  const run = repo.run("bash", ["-o", "pipefail", "-c", '"$0" "$1" list --json | head -c 1', process.execPath, MARGIN]);
  expect(run).toEqual({ code: 0, stdout: "[", stderr: "" });
});

describe("batch", () => {
  const input = [
    '\ufeff{"op":"add","document":"cart.ts","line":1,"body":"one"}',
    "",
    '{"op":"reply","id":"zzzz","body":"?"}',
    "{oops",
    '{"op":"add","document":"guide","body":"two"}',
  ].join("\r\n");

  test("writes nothing if an operation is invalid", async () => {
    const repo = createRepo(FILES);
    expect(await cli(repo, ["batch"], { input })).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining("line 3: no such comment 'zzzz'"),
    });
    expect(repo.exists(".comments")).toBe(false);
  });

  test("takes lines that end in CR alone", async () => {
    const { stdout } = await cli(createRepo(FILES), ["batch"], { input: '{"op":"list"}\r{"op":"list"}\r' });
    expect(stdout).toBe("[]\n[]\n");
  });

  test("with --keep-going writes the rest, and exits as the first error would", async () => {
    const repo = createRepo(FILES);
    const { code, stdout } = await cli(repo, ["batch", "--keep-going", ...AS_BO], { input });
    const results = stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(code).toBe(2);
    expect(results).toMatchObject([
      { body: "one", author: BO },
      { error: { code: 2 } },
      { error: { code: 3 } },
      { body: "two" },
    ]);
    expect(await json(repo, ["list"])).toEqual([results[0], results[3]]);
  });
});

test("every command has help with examples, outside a repository too", async () => {
  const folder = new Sandbox().folder("plain");
  const overview = succeeded(await cli(folder, ["--help"]));
  for (const { name } of (await loadGroups()).flatMap((group) => group.commands)) {
    expect(overview).toContain(`  ${name} `);
    expect(succeeded(await cli(folder, [...name.split(" "), "--help"]))).toMatch(
      new RegExp(`Examples:\\n.*margin ${name}`, "s"),
    );
  }
});

test("the completion script completes commands and flags in bash", () => {
  const script = `margin() { "$NODE" "$MARGIN" "$@"; }; eval "$(margin completion)"
    try() { COMP_WORDS=(margin "$@"); COMP_CWORD=$#; _margin_yargs_completions; echo "\${COMPREPLY[*]}"; }; try dis; try add --quo`;
  const run = createRepo().run("bash", ["-c", script], { env: { NODE: process.execPath, MARGIN } });
  expect(succeeded(run)).toBe("dismiss\n--quote\n");
});

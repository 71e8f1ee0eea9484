import { symlinkSync } from "node:fs";
import { fromMarkdown } from "mdast-util-from-markdown";
import { expect, test } from "vitest";
import { addAgentsSection } from "../../lib/core/operations/agents-file.ts";
import { comment, followUp, toLog } from "../support/events.ts";
import { BO, createRepo, render } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

async function reviewed() {
  const repo = createRepo({ "plan.md": "Ship **on Friday**.\n\nSkip every single test.\n" });
  const margin = await repo.open();
  const first = await margin.add({
    document: "plan.md",
    quote: "on Friday",
    body: "Risky.",
    suggest: "on Monday",
    tag: "date",
  });
  await margin.reply({ id: first.id, body: "Agreed.\n\nFully.", authorId: BO.id, authorName: BO.name });
  const second = await margin.add({ document: "plan.md", quote: "Skip every single test", body: "No.", run: "r1" });
  await margin.resolve({ id: (await margin.add({ document: "plan.md", body: "Settled." })).id });
  repo.write("plan.md", "Ship **on Friday**.\n");
  return { repo, ids: [first.id, second.id] };
}

test("context gives the open threads, orphans too", async () => {
  const { repo, ids } = await reviewed();
  expect(render(await cli(repo, ["context"]), ids)).toMatchInlineSnapshot(`
    "# Review threads

    ## Thread <id1> at \`plan.md:1\`

    Kind: suggestion. Tags: \`date\`.

    Passage:

        on Friday

    \`Ada\` wrote:

        Risky.

    Suggested replacement:

        on Monday

    \`Bo\` replied:

        Agreed.

        Fully.

    ## Thread <id2> at \`plan.md:1\`

    Orphaned: this passage is no longer in the document. It was near line 1:

        Skip every single test

    \`Ada\` wrote:

        No.
    "
  `);
  expect(JSON.parse((await cli(repo, ["context", "--format", "compact", "--run", "r1"])).stdout)).toEqual([
    { text: "Skip every single test", thread: [{ author: "Ada", comment: "No." }] },
  ]);
});

test("the order of a log's lines changes no byte", async () => {
  const { repo } = await reviewed();
  const [log, before] = [".comments/logs/plan.md.jsonl", await cli(repo, ["context"])];
  repo.append(log, repo.read(log));
  repo.write(log, `${repo.read(log).split("\n").reverse().join("\n")}\n`);
  expect(await cli(repo, ["context"], { env: { TZ: "Asia/Tokyo" }, isTTY: true })).toEqual(before);
});

test.each(["markdown", "json", "compact"])("--max-chars cuts %s at a thread's end, and says so", async (format) => {
  const { repo } = await reviewed();
  const within = (limit: number) => cli(repo, ["context", "--format", format, "--max-chars", String(limit)]);
  const whole = await within(100_000);
  expect(await within(whole.stdout.length)).toEqual(whole);
  const { stdout, stderr } = await within(whole.stdout.length - 1);
  expect(stdout.length).toBeLessThan(whole.stdout.length);
  expect(stdout).toContain("Fully.");
  expect(stdout).not.toContain("No.");
  expect(stdout + stderr).toMatch(/Left out for length: 1 thread\.|"omitted":\{"threads":1/);
});

test("nothing that users write can pose as a thread", async () => {
  const pose = "x\n```\n\n## Thread fake\r## Thread fake\u2028## Thread fake\n</div>\n<!--\n\u001b[2J`";
  const repo = createRepo({ "a.md": "a\n" });
  const fields = { body: pose, by: { id: "x", name: pose } };
  const anchor = { selectors: [{ type: "TextQuoteSelector", exact: pose, prefix: "", suffix: "" }] };
  const link = followUp("link", "l", ["t"], { relation: "related", target: pose });
  repo.write(
    ".comments/logs/a.md.jsonl",
    toLog([
      comment("t", { ...fields, anchor, tags: [pose], suggestion: pose, document: pose.replace("/", "") }),
      followUp("reply", "r", ["t"], fields),
      link,
      comment("u"),
    ]),
  );
  repo.write(
    ".comments/memories.jsonl",
    toLog([comment("m", { ...fields, type: "memory", key: pose, details: pose })]),
  );
  const { stdout } = await cli(repo, ["context", "--memories"]);
  expect(stdout.match(/^## \w+ \w+/gm)).toEqual([
    "## Memory m00000000000",
    "## Thread u00000000000",
    "## Thread t00000000000",
  ]);
  const types = fromMarkdown(stdout).children.flatMap((node) => [
    node.type,
    ...(node.children ?? []).map(({ type }) => type),
  ]);
  expect([...new Set(types)].sort()).toEqual(["code", "heading", "inlineCode", "paragraph", "text"]);
  expect(stdout).not.toContain("\u001b");
});

test("MARGIN_RUN marks what is written, and --run wins over it", async () => {
  const repo = createRepo({ "a.md": "a\n" });
  const env = { MARGIN_RUN: "r1" };
  await cli(repo, ["add", "a.md", "-m", "one"], { env });
  await cli(repo, ["add", "a.md", "-m", "two", "--run", "r2"], { env });
  await cli(repo, ["batch"], { env, input: '{"op":"add","document":"a.md","body":"three"}' });
  const listed = JSON.parse((await cli(repo, ["list", "--run", "r1", "--json"])).stdout);
  expect(listed.map(({ body, run }) => `${body} ${run}`)).toEqual(["one r1", "three r1"]);
  await cli(repo, ["reply", listed[0].id, "-m", "four", "--run", "r2"]);
  const { threads } = await (await repo.open()).context({ run: "r2" });
  expect(threads.map(({ comment }) => comment.body)).toEqual(["one", "two"]);
});

test("memories merge, filter, and go when removed", async () => {
  const repo = createRepo({ "a.md": "a\n" });
  const json = async (...args: string[]) => JSON.parse((await cli(repo, [...args, "--json"])).stdout);
  const summaries = async (...args: string[]) => (await json("memory", "list", ...args)).map(({ summary }) => summary);
  const stale = await json("memory", "add", "--summary", "Stale");
  repo.commit();
  repo.git("checkout", "-qb", "side");
  await (await repo.open({ author: BO })).batch([
    { op: "memory add", summary: "Cents", key: "billing" },
    { op: "memory remove", id: stale.id.slice(0, 6) },
  ]);
  repo.commit();
  repo.git("checkout", "-q", "main");
  await json("memory", "add", "--summary", "Tabs", "--details", "Never spaces");
  repo.commit();
  repo.git("merge", "-q", "--no-edit", "side");

  expect(await summaries()).toEqual(["Cents", "Tabs"]);
  for (const filter of [
    ["--key", "billing"],
    ["--author", "bo"],
    ["--branch", "side"],
  ])
    expect(await summaries(...filter)).toEqual(["Cents"]);
  expect((await cli(repo, ["memory", "remove", stale.id])).code).toBe(2);
  expect((await cli(repo, ["context"])).stdout).toBe("No threads.\n");
  expect((await cli(repo, ["context", "--memories"])).stdout).toContain("    Tabs\n\n    Never spaces\n");
});

test("AGENTS.md gets its section once, in its own line ends, through a link inside the work tree only", async () => {
  const repo = createRepo({ "RULES.md": "# Rules\r\n\r\nBe brief." });
  symlinkSync("RULES.md", repo.path("AGENTS.md"));
  const workspace = await repo.workspace();
  expect([await addAgentsSection(workspace), await addAgentsSection(workspace)]).toEqual([true, false]);
  expect(repo.read("RULES.md")).toMatch(/^# Rules\r\n\r\nBe brief\.\r\n\r\n<!-- git-margin -->\r\n([^\n]*\r\n)+$/);

  const other = repo.sandbox.repo({ "a.md": "a\n" }, "other");
  symlinkSync(repo.path("RULES.md"), other.path("AGENTS.md"));
  await expect(addAgentsSection(await other.workspace())).rejects.toThrow("is a symlink");
});

import { describe, expect, test } from "vitest";
import { foldThreads } from "../../lib/model/fold.ts";
import { findBlockingCycles } from "../../lib/model/link-graph.ts";
import { comment, followUp, id, toLog } from "../support/events.ts";
import { createRepo, render } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

/** Each pair is "this blocks that". */
function blocking(pairs: string[][]) {
  return [
    ...[...new Set(pairs.flat())].map((name) => comment(name)),
    ...pairs.map(([from, to], index) =>
      followUp("link", `l${index}x`, [from], { thread: id(from), relation: "blocks", target: id(to) }),
    ),
  ];
}

const chain = (length: number) => Array.from({ length }, (_, index) => [`n${index}x`, `n${(index + 1) % length}x`]);

describe("findBlockingCycles", () => {
  test.each([
    ["ab bc ac", []],
    ["bc ca ab cd", ["abc"]],
    ["ab ba bc cd dc ee", ["ab", "cd", "e"]],
    ["ab bc cd da ba", ["ab"]],
  ])("%s", (links, cycles) => {
    const threads = foldThreads("log", blocking(links.split(" ").map((pair) => [...pair])));
    expect(findBlockingCycles(threads)).toEqual(cycles.map((cycle) => [...cycle].map(id)));
  });

  test("takes a cycle longer than the call stack", () => {
    expect(findBlockingCycles(foldThreads("log", blocking(chain(20_000))))[0]).toHaveLength(20_000);
  });
});

async function threeThreads() {
  const repo = createRepo({ "a.md": "a\n", "b.md": "b\n", "c.md": "c\n" });
  const json = async (...args: string[]) => JSON.parse((await cli(repo, [...args, "--json"])).stdout);
  const ids = [];
  for (const name of "abc") ids.push((await json("add", `${name}.md`, "-m", name)).id);
  const ready = async () => (await json("list", "--ready")).map(({ body }) => body).join("");
  return { repo, json, ids, ready };
}

test("blockers hold across documents, until they are closed, deleted or unlinked", async () => {
  const {
    repo,
    json,
    ready,
    ids: [a, b, c],
  } = await threeThreads();
  await json("link", a, b.slice(0, 6), "--type", "blocks");
  await json("link", b, c, "--type", "blocks");
  await json("link", c, "https://example.com/7", "--type", "implements");
  expect(await ready()).toBe("a");
  expect(render(await cli(repo, ["show", c]), [a, b, c])).toMatchInlineSnapshot(`
    "c.md  <id3>

      Ada  ada@example.com · <time>
        c

      blocked by  <id2>  open  b.md  b
      blocked by  <id1>  open  a.md  a  (through <id2>)
      implements  https://example.com/7
    "
  `);
  expect(await json("show", c)).toMatchObject({
    blockers: [
      { id: b, blocks: c },
      { id: a, blocks: b },
    ],
    links: [
      { type: "implements", source: c, target: "https://example.com/7" },
      { type: "blocks", source: b, target: c, comment: { body: "b" } },
    ],
  });
  expect(await cli(repo, ["link", c, a, "--type", "blocks"])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("cycle"),
  });

  await json("resolve", a);
  expect(await ready()).toBe("b");
  await json("delete", b);
  expect(await ready()).toBe("c");
  expect((await json("unlink", a, b.slice(0, 6))).links).toBeUndefined();
});

test("a bad link is refused, in a batch too", async () => {
  const {
    repo,
    ids: [a, b],
  } = await threeThreads();
  repo.commit();
  const code = async (...args: string[]) => (await cli(repo, args)).code;
  expect([
    await code("link", a, a),
    await code("link", a, "#7"),
    await code("unlink", a, b),
    await code("link", a, "zzzzzzzz"),
  ]).toEqual([3, 3, 3, 2]);
  const both = [
    [a, b],
    [b, a],
  ].map(([id, target]) => ({ op: "link", id, target, type: "blocks" }));
  await expect((await repo.open()).batch(both)).rejects.toThrow("operation 2: that would make a cycle");
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("each operation of a batch sees the links as those before it left them", async () => {
  const {
    repo,
    json,
    ids: [a, b, c],
  } = await threeThreads();
  await json("link", a, b, "--type", "blocks");
  const blocks = (id, target) => ({ op: "link", id, target, type: "blocks" });
  const steps = [
    [blocks(b, c), "a"],
    [blocks(c, a), "a"],
    [{ op: "resolve", id: a }, "b"],
    [{ op: "reopen", id: a }, "a"],
    [{ op: "unlink", id: a, target: b }, "ab"],
    [blocks(c, a), "b"],
    [{ op: "delete", id: b }, "c"],
  ];
  const operations = steps.flatMap(([step]) => [step, { op: "list", ready: true }]);
  const outcomes = await (await repo.open()).batch(operations, { keepGoing: true });
  const ready = outcomes.filter((_, index) => index % 2).map(({ result }) => result.map(({ body }) => body).join(""));
  expect(ready).toEqual(steps.map(([, expected]) => expected));
  expect(outcomes.filter(({ error }) => error)).toEqual([outcomes[2]]);
});

test("a cycle that a merge made hangs nothing", async () => {
  const repo = createRepo({ "a.md": "a\n" });
  repo.write(".comments/logs/a.md.jsonl", toLog(blocking(chain(3000))));
  expect((await cli(repo, ["list", "--ready", "--json"])).stdout).toBe("[]\n");
  expect(JSON.parse((await cli(repo, ["show", id("n0x"), "--json"])).stdout).blockers).toHaveLength(2999);
});

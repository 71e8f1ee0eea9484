import { describe, expect, test } from "vitest";
import { excerptOf, rank } from "../../lib/core/query/search-rank.ts";
import { parseQuery, searchForm } from "../../lib/core/query/search-terms.ts";
import { comment, followUp, id, toLog } from "../support/events.ts";
import { BO, createRepo, render } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";

const found = (query: string, ...texts: string[]) =>
  rank(
    texts.map((body) => [body, searchForm(body), ""]),
    parseQuery(query),
  ).map(({ entry: [id] }) => id);

describe("a query", () => {
  test.each([
    ["back", "Use backoff", "Give feedback"],
    ["retry limit", "Limit each retry", "No limit"],
    ['"rate limit"', "The rate\nlimit holds", "Limit the rate"],
    ['"rate limit"', "A rate-limit", "A rate limiter"],
    ["cafe", "Un CAFÉ", "Un cake"],
    ["résumé", "re\u0301sume\u0301", "result"],
    ["strasse lodz", "Straße in Łódź", "Strasse"],
    ["缓存", "这里的缓存会过期", "存款缓慢"],
    ["タイムアウト", "接続ﾀｲﾑｱｳﾄです", "アウトタイム"],
    ["バグ", "バグです", "ハグです"],
    ["API設計", "新しいapi設計です", "設計とapi"],
    ["C++", "Port it to C++.", "Port it to C# or cobol"],
    ["=>", "Write a => b", "a = b > c"],
    ["parse()", "Call parse() once", "The parser"],
    ["user_id", "The user_id column", "The id of a user"],
    ["-force", "Pass --force", "Pass"],
    ["???", "What???", "What?"],
    [".*", "Match .* here", "Match all"],
    ['"open', "An open door", "A door"],
    ["a OR b", "a or b", "a b"],
    ["🎉", "Done🎉", "Done"],
    ["constructor", "The constructor", "__proto__"],
  ])("%j finds %j and not %j", (query, hit, miss) => {
    expect(found(query, hit, miss)).toEqual([hit]);
  });

  test("is never a syntax error", () => {
    for (const sign of "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~")
      expect(found(sign, `a ${sign} b`, "a b")).toEqual([`a ${sign} b`]);
  });

  test("ranks whole, repeated and rare words first", () => {
    expect(found("cache", "a cached b", "a cache b", "cache b cache")).toEqual([
      "cache b cache",
      "a cache b",
      "a cached b",
    ]);
    const others = ["x 1", "x 2", "x 3", "x 4"];
    expect(found("x rare", "x x rare", "x rare rare", ...others)).toEqual(["x rare rare", "x x rare"]);
  });

  test("is highlighted in the original text", () => {
    const text = `${"Größe 😀 ".repeat(40)}the Cafe\u0301s\nmenu ${"and more ".repeat(40)}`;
    const { excerpt, highlights } = excerptOf(text, parseQuery("cafe menu"));
    expect(highlights.map(({ start, end }) => excerpt.slice(start, end))).toEqual(["Cafe\u0301s", "menu"]);
    expect(excerpt).toMatch(/^….{150,200}…$/);
  });
});

test("margin search covers what shows, with list's filters", async () => {
  const repo = createRepo({ "a.md": "The zebra sleeps.\n" });
  repo.write(
    ".comments/logs/a.md.jsonl",
    toLog([
      comment("t", { body: "first draft" }),
      followUp("edit", "e", ["t"], { body: "A zebra?" }),
      followUp("reply", "r", ["e"], { body: "One zebra", by: BO }),
      followUp("reply", "gone", ["r"], { body: "secret zebra" }),
      followUp("delete", "d", ["gone"], { target: id("gone") }),
      followUp("status", "s", ["d"], { status: "resolved" }),
    ]),
  );
  const json = async (...args: string[]) => JSON.parse((await cli(repo, [...args, "--json"])).stdout);
  const ids = async (...args: string[]) => (await json("search", ...args)).map((hit) => hit.id).sort();
  const quoted = await json("add", "a.md", "--quote", "zebra sleeps", "-m", "Why?");
  const memory = await json("memory", "add", "--summary", "Stripes", "--details", "Each zebra differs");

  expect(await ids("zebra")).toEqual([id("t"), id("r"), quoted.id, memory.id].sort());
  expect(await ids("zebra", "--status", "open")).toEqual([quoted.id]);
  expect(await ids("zebra", "--author", "bo")).toEqual([id("r")]);
  expect(await ids("zebra", "--parent", id("t"))).toEqual([id("r")]);
  expect(await ids("zebra", "--limit", "1")).toHaveLength(1);
  for (const gone of ["secret", "draft", '"stripes each"']) expect(await ids(gone)).toEqual([]);
  expect(await json("memory", "search", "zebra")).toMatchObject([{ id: memory.id, field: "details" }]);
  expect(render(await cli(repo, ["search", "sleep"]), [quoted.id])).toBe("a.md:1  <id1>  Ada\n  │ zebra sleeps\n");
  expect((await cli(repo, ["search", " "])).code).toBe(3);
});

test("a search sees a thread that lies in two logs, a damaged log, and what its batch is about to write", async () => {
  const repo = createRepo({ "a.md": "Text.\n" });
  repo.write(".comments/logs/a.md.jsonl", toLog([comment("t", { body: "first zebra" })]));
  repo.write(".comments/logs/b.md.jsonl", toLog([followUp("edit", "e", ["t"], { body: "second zebra" })]));
  repo.write(".comments/logs/c.md.jsonl", `${toLog([comment("u", { body: "third zebra" })])}not an event\n`);
  const { stdout, stderr } = await cli(repo, ["search", "zebra", "--json"]);
  const excerpts = (hits) => hits.map(({ excerpt }) => excerpt).sort();
  expect(excerpts(JSON.parse(stdout))).toEqual(["second zebra", "third zebra"]);
  expect(stderr).toContain("c.md.jsonl:2");

  const [, searched] = await (await repo.open()).batch([
    { op: "add", document: "a.md", body: "fourth zebra" },
    { op: "search", query: "zebra" },
  ]);
  expect(excerpts(searched.result)).toEqual(["fourth zebra", "second zebra", "third zebra"]);
});

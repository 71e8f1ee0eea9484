import { expect, test } from "vitest";
import { comment, followUp, id, toLog } from "../support/events.ts";
import { createRepo } from "../support/sandbox.ts";

const LOG = ".comments/logs/a.md.jsonl";
const CLEAN = toLog([comment("t", { body: "café" }), followUp("reply", "r", ["t"])]);

async function openWith(log: string | Uint8Array) {
  const repo = createRepo({ "a.md": "Text.\n", [LOG]: log });
  const warnings: string[] = [];
  const margin = await repo.open({ onWarning: ({ level, message }) => level === "warning" && warnings.push(message) });
  const bodies = async () => (await margin.list({ parent: "all" })).map(({ body }) => body);
  return { repo, margin, warnings, bodies };
}

test.each([
  ["a byte order mark", `\ufeff${CLEAN}`],
  ["CRLF and blank lines", `\r\n${CLEAN.replaceAll("\n", "\r\n\r\n")}`],
  ["every line twice", CLEAN + CLEAN],
  ["no final newline", CLEAN.trimEnd()],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["conflict markers", `<<<<<<< HEAD\n${CLEAN}||||||| base\n=======\n${CLEAN}>>>>>>> other\n`],
])("a log with %s is read, and added to, without a warning", async (_name, log) => {
  const { repo, margin, warnings, bodies } = await openWith(log);
  await margin.reply({ id: id("t"), body: "new" });
  expect(await bodies()).toEqual(["café", "r", "new"]);
  expect(warnings).toEqual([]);
  expect(repo.readBytes(LOG).indexOf(Buffer.from(log))).toBe(0);
});

test.each(
  [
    ['{"v":1,"id":zzzz}', "it is not valid JSON"],
    ["[1]", "it is not an event"],
    [JSON.stringify(comment("x", { document: "../secret" })), "its field 'document' is missing or invalid"],
    [JSON.stringify(comment("x", { anchor: { commit: "--output=x" } })), "its field 'anchor' is missing or invalid"],
    [JSON.stringify(comment("x", { body: "x".repeat(2 ** 21) })), "it is over the limit of 2 MB"],
    [Buffer.from(JSON.stringify(comment("x", { body: "é" })), "latin1"), "it is not UTF-8"],
  ].map(([line, reason]) => ({ line, reason })),
)("a last line is skipped, named and kept when $reason", async ({ line, reason }) => {
  const before = Buffer.concat([Buffer.from(CLEAN), Buffer.from(line)]);
  const { repo, margin, warnings, bodies } = await openWith(before);
  await margin.reply({ id: id("t"), body: "new" });
  expect(warnings).toEqual([`${LOG}:3: skipped this line, because ${reason}`]);
  expect(await bodies()).toEqual(["café", "r", "new"]);
  expect(repo.readBytes(LOG).indexOf(before)).toBe(0);
});

test("events from a newer margin are warned about once", async () => {
  const { warnings, bodies } = await openWith(CLEAN + toLog([comment("x", { v: 2 }), followUp("react", "y", ["r"])]));
  expect(await bodies()).toEqual(["café", "r"]);
  expect(warnings).toEqual([`${LOG}:3: skipped 2 events of format version 2; upgrade git-margin to see everything`]);
});

test("a reply whose thread has not arrived shows under a placeholder", async () => {
  const { margin } = await openWith(toLog([followUp("reply", "r", ["t"])]));
  expect(await margin.threads({ document: "a.md" })).toMatchObject([
    { comment: { id: id("t"), documentId: "a.md", placeholder: "absent", body: "" }, replies: [{ body: "r" }] },
  ]);
});

test("an id may be any unique prefix of four or more characters", async () => {
  const { margin } = await openWith(toLog([comment("abcd1"), comment("abcd2")]));
  expect((await margin.show({ id: "ABCD2" })).comment.body).toBe("abcd2");
  await expect(margin.show({ id: "abcd" })).rejects.toMatchObject({
    code: 3,
    hint: `Type more of it: ${id("abcd1")}, ${id("abcd2")}`,
  });
  await expect(margin.show({ id: "abc" })).rejects.toMatchObject({ code: 3 });
  await expect(margin.show({ id: "abce" })).rejects.toMatchObject({ code: 2 });
});

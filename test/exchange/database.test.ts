import { expect, test } from "vitest";
import { openDatabase } from "../../lib/exchange/common/sqlite.ts";
import { importing } from "./samples.ts";

const PAGE = 4096;
const RW =
  "CREATE TABLE comments (id, document_id, parent_id, body, selectors, author, status, created_at, deleted_at);";
const row = (id, parent = "NULL", deleted = "NULL") =>
  `INSERT INTO comments VALUES ('${id}', 'guide', ${parent}, 'Body ${id}', '[]', '{"id":"a","name":"Ada"}', 'open', '2026-05-01T09:00:00+00:00', ${deleted});`;

async function databaseOf(sql) {
  const database = await openDatabase();
  database.run(sql);
  // Marked as SQLite marks a database in write-ahead mode.
  return Buffer.from(database.export()).fill(2, 18, 20);
}

/** A log with one transaction for each version, written from SQLite's description of the format. */
function logOf(...versions) {
  const sum = [0, 0];
  const withSum = (head, ...covered) => {
    const bytes = Buffer.concat(covered);
    for (let at = 0; at < bytes.length; at += 4) sum[(at / 4) % 2] = (sum[0] + sum[1] + bytes.readUInt32LE(at)) >>> 0;
    return Buffer.concat([head, words(...sum)]);
  };
  const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer).swap32();
  const header = words(0x377f0682, 3007000, PAGE, 0, 11, 22);
  const parts = [withSum(header, header)];
  for (const version of versions) {
    for (let page = 1; page * PAGE <= version.length; page++) {
      const head = words(page, page * PAGE === version.length ? page : 0, 11, 22);
      const data = version.subarray((page - 1) * PAGE, page * PAGE);
      parts.push(withSum(head, head.subarray(0, 8), data), data);
    }
  }
  return Buffer.concat(parts);
}

test("commits that are only in the write-ahead log are read, and nothing is silently left out", async () => {
  const { repo, bring, all, warnings } = await importing();
  const [flushed, second, third] = await Promise.all(
    [row("a"), row("a") + row("b"), row("a") + row("b") + row("c", "'b'") + row("d", "'b'", "'now'")].map((rows) =>
      databaseOf(RW + rows),
    ),
  );
  const log = logOf(second, third);
  repo.write("../source-wal", log.subarray(0, -100));
  expect(await bring(flushed)).toMatchObject({ imported: 2, files: [{ format: "rw" }] });
  expect(warnings.map(({ message }) => message).join()).toContain("unfinished");
  repo.write("../source-wal", log);
  expect(await bring(flushed)).toMatchObject({ imported: 1, alreadyPresent: 2, skipped: 1 });
  expect((await all()).flatMap(({ replies }) => replies)).toMatchObject([{ body: "Body c", author: { name: "Ada" } }]);
  expect(repo.readBytes("../source").equals(flushed)).toBe(true);

  repo.write("../source-wal", "not a log");
  await expect(bring(flushed)).rejects.toMatchObject({ code: 3, hint: expect.stringContaining("wal_checkpoint") });
  repo.write("../source-wal", "");
  await expect(bring(flushed.subarray(0, 1000))).rejects.toMatchObject({ code: 3 });
});

test("of a database that all repositories share, only this one's rows are taken", async () => {
  const { repo, bring } = await importing();
  const database = await databaseOf(`
    CREATE TABLE review_annotations (id, repo_root, summary, file_path, line_start, resolved);
    CREATE TABLE review_memories (id, repo_root, summary);
    INSERT INTO review_annotations VALUES ('a', '${repo.dir}', 'Ours', 'src/cart.ts', 1, 1), ('b', '/elsewhere', 'Theirs', 'src/cart.ts', 1, 0);
    INSERT INTO review_memories VALUES ('m', '${repo.dir}', 'Remember');`);
  expect(await bring(database)).toMatchObject({ imported: 2, skipped: 1, problems: [{ sourceId: "b" }] });
  expect(await bring(database, { map: "/elsewhere=." })).toMatchObject({ imported: 1, skipped: 0 });
});

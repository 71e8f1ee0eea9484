import type { Conversation } from "../../core/results/comment.ts";
import { openDatabase } from "../common/sqlite.ts";
import { COLUMNS, toRow } from "./rows.ts";

const COMMENT_COLUMNS = Object.keys(COLUMNS).map((name) => `${name} ${name.endsWith("_line") ? "INTEGER" : "TEXT"}`);
const SCHEMA = `
  CREATE TABLE comments (${COMMENT_COLUMNS.join(", ")}, PRIMARY KEY (id));
  CREATE TABLE tags (comment_id TEXT REFERENCES comments, tag TEXT);
  CREATE TABLE links (thread_id TEXT REFERENCES comments, type TEXT, target TEXT);
  CREATE INDEX comments_by_thread ON comments (thread_id);`;

export async function toSqlite(threads: readonly Conversation[]): Promise<Uint8Array> {
  const comments = threads.flatMap(({ comment, replies }) => [comment, ...replies]);
  const tables = {
    comments: comments.map(toRow),
    tags: comments.flatMap(({ id, tags }) => tags.map((tag) => [id, tag])),
    links: comments.flatMap(({ id, links = [] }) => links.map(({ type, target }) => [id, type, target])),
  };
  const database = await openDatabase();
  try {
    database.run(`${SCHEMA} BEGIN`);
    for (const [table, rows] of Object.entries(tables)) {
      if (!rows[0]) continue;
      const insert = database.prepare(`INSERT INTO ${table} VALUES (${rows[0].map(() => "?").join()})`);
      // A zero would end the text there.
      for (const row of rows)
        insert.run(row.map((cell) => (typeof cell === "string" ? cell.replaceAll("\0", "\ufffd") : (cell ?? null))));
    }
    database.run("COMMIT");
    return database.export();
  } finally {
    database.close();
  }
}

import { createHash } from "node:crypto";
import { threads } from "../../lib/core/operations/list.ts";
import { perform } from "../../lib/core/operations/operation.ts";
import { importComments } from "../../lib/exchange/import/operation.ts";
import { createRepo, type Repo } from "../support/sandbox.ts";

export const GUIDE = `# Guide 🦊

Open the **port** first. Ship in May.

<a id="late"></a>
Close the port last, café.
`;
export const FILES = { "docs/guide.md": GUIDE, "src/cart.ts": "let total = 0;\n  total += price;\nreturn total;\n" };

export const T1 = "2026-05-01T09:00:00.000Z";
export const T2 = "2026-05-01T10:00:00.000Z";
export const T3 = "2026-05-01T11:00:00.000Z";

export const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
export const jsonLines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
export const sha1 = (value) => createHash("sha1").update(JSON.stringify(value)).digest("hex");

const quote = { type: "TextQuoteSelector", exact: "the port", prefix: "Close ", suffix: " last" };

export function rwComment(id, more = {}) {
  const author = { id: "ada@example.com", name: "Ada" };
  const page = "section:default/root#guide";
  return { id, documentId: page, author, body: `Body ${id}`, selectors: [], status: "open", createdAt: T1, ...more };
}

const appraised = {
  timestamp: "1777626000",
  author: "Ada",
  location: { path: "docs/guide.md", range: { startLine: 6 } },
  description: "Which café?",
};

/** In each, Ada asks "Which café?" about line 6 of the guide, and Bo answers "8080." if the format has replies. */
export const SAMPLES = {
  w3c: json([
    {
      "@context": "http://www.w3.org/ns/anno.jsonld",
      id: "https://example.com/n/1",
      type: "Annotation",
      created: T1,
      creator: { name: "Ada" },
      body: [{ value: "Which café?" }, { purpose: "tagging", value: "needs work" }],
      target: { source: "docs/guide.md", selector: quote },
    },
    {
      id: "https://example.com/n/2",
      motivation: "replying",
      created: T2,
      creator: [{ name: "Bo" }],
      bodyValue: "8080.",
      target: "https://example.com/n/1",
    },
  ]),
  hypothesis: json({
    export_date: T3,
    annotations: [
      { id: "h2", user: "acct:Bo@example.com", text: "8080.", created: T2, references: ["h1"], target: [] },
      {
        id: "h1",
        uri: "https://example.com/manual/guide.html",
        user: "acct:ada@example.com",
        user_info: { display_name: "Ada" },
        text: "Which café?",
        tags: ["needs work"],
        created: "2026-05-01T11:00:00.000123+02:00",
        target: [{ selector: [{ type: "RangeSelector", startOffset: 3 }, quote] }],
      },
    ],
  }),
  rw: json([
    rwComment("a", { body: "Which café?", selectors: [quote], status: "resolved" }),
    rwComment("b", { body: "8080.", parentId: "a", author: { id: "bo", name: "Bo" }, createdAt: T2 }),
  ]),
  "review-annotations": json([
    {
      id: "9c2f",
      file_path: "docs/guide.md",
      side: "new",
      line_start: 6,
      line_end: 6,
      author: "Ada",
      summary: "Which café?",
      resolved: true,
      created_at: "2026-05-01 09:00:00",
    },
  ]),
  rp1: json({
    version: "1.0.0",
    annotations: [
      {
        id: "ANN-7",
        artifactPath: "docs/guide.md",
        anchor: { type: "hidden-anchor", anchorId: "late", anchorText: "Gone" },
        content: "Which café?",
        author: "Ada",
        createdAt: T1,
        status: "resolved",
        replies: [{ id: "1", content: "8080.", author: "Bo", createdAt: T2 }],
      },
    ],
  }),
  opentasks: jsonLines(
    { id: "c-1", type: "context", title: "Guide", metadata: { context_file_path: "docs/guide.md" } },
    {
      id: "f-1",
      type: "feedback",
      title: "Which",
      content: "Which café?",
      target_id: "c-1",
      target_anchor: { line: 6, text: "port" },
      tags: ["needs work"],
      resolved: true,
      created_at: T1,
      updated_at: T3,
      metadata: { _context: { agentId: "a", agentName: "Ada" } },
    },
    { id: "f-1", type: "feedback", title: "Draft", target_id: "c-1", updated_at: T1 },
    {
      id: "f-2",
      type: "feedback",
      title: "8080.",
      reply_to_id: "f-1",
      created_at: T2,
      metadata: { _context: { agentName: "Bo" } },
    },
    { id: "x-1", type: "blocks", from_id: "f-1", to_id: "https://example.com/1" },
  ),
  "md-comments": json({
    version: 1,
    targetFile: "docs/guide.md",
    threads: [
      {
        id: "t1",
        status: "resolved",
        resolvedAt: T3,
        tags: ["needs work"],
        anchor: { quote: "port", prefix: "", suffix: "", startHint: GUIDE.lastIndexOf("port") },
        comments: [
          { id: "1", author: "Ada", body: "Which café?", createdAt: T1, editedAt: null },
          { id: "2", author: "Bo", body: "8080.", createdAt: T2 },
        ],
      },
    ],
  }),
  mrsf: `mrsf_version: "1.0"
document: docs/guide.md
comments:
  - id: 1
    author: Ada (ada@example.com)
    timestamp: 2026-05-01T09:00:00Z
    text: Which café?
    resolved: true
    line: 6
    selected_text: port
  - {id: 2, reply_to: 1, author: Bo, timestamp: "${T2}", text: 8080., resolved: false}
`,
  "git-appraise": jsonLines(
    { timestamp: "1777629600", author: "Bo", parent: sha1(appraised), description: "8080.", resolved: true },
    appraised,
  ),
};

export const MAP = "https://example.com/manual=docs";

/** A repository, with short ways to import a text and to read every thread. */
export async function importing(files: Record<string, string> | Repo = FILES) {
  const repo = "sandbox" in files ? (files as Repo) : createRepo(files);
  const warnings = [];
  const workspace = await repo.workspace({ onWarning: (warning) => warnings.push(warning) });
  return {
    repo,
    workspace,
    warnings,
    run: (operation, input) => perform(workspace, operation, input),
    all: () => perform(workspace, threads, { status: "all" }),
    bring(contents, options = {}) {
      repo.write(
        "../source",
        typeof contents === "string" || contents instanceof Uint8Array ? contents : json(contents),
      );
      return perform(workspace, importComments, { file: "../source", map: MAP, ...options });
    },
  };
}

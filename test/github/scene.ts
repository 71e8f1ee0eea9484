import { readdirSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { perform } from "../../lib/core/operations/operation.ts";
import { githubOperation } from "../../lib/exchange/github/operations.ts";
import { createRepo, type Repo } from "../support/sandbox.ts";
import { PullRequestState } from "./stand-in/pull-request.ts";
import { StandIn } from "./stand-in/server.ts";

const FILLER = Array.from({ length: 12 }, (_, index) => `Step ${index + 1} of the setup.\n`).join("");
const END = `\n${FILLER}\nThe licence is at the end.\n`;
const BASE = `# Guide\n\nThe server listens on port 80.\nIt never logs.\n${END}`;
export const GUIDE = `# Guide\n\nThe server listens on **port 8080** by default.\nRestart it after a change.\n${END}`;

/** A repository on the branch `feature`, whose pull request changes lines 3 and 4 of guide.md. */
export async function scene() {
  const repo = createRepo({ "guide.md": BASE, "other.txt": "Nobody touched this file.\n" });
  repo.git("checkout", "--quiet", "-b", "feature");
  repo.write("guide.md", GUIDE);
  repo.commit();
  const pull = new PullRequestState((...args) => repo.git(...args));
  const server = await new StandIn(pull).start();
  onTestFinished(() => server.close());
  // For every process and workspace of the sandbox, so that nothing can fall back to the real address.
  Object.assign(repo.sandbox.env, { GITHUB_API_URL: server.url, GITHUB_TOKEN: "token-of-ada" });
  const ada = await person(repo);
  return {
    ada,
    pull,
    server,
    /** A clone of what is committed now, used by someone else. */
    clone: (name = "bo", ...flags: string[]) =>
      person(repo.clone(name, ...flags), { GITHUB_TOKEN: `token-of-${name}` }, name),
    /** Writes a comment on GitHub itself. */
    review: (body: string, place: object = {}) => pull.comment("cy", { body, path: "guide.md", line: 3, ...place }),
    writes: () => server.requests.filter(({ isWrite }) => isWrite),
  };
}

async function person(repo: Repo, env = {}, name?: string) {
  const warnings: string[] = [];
  const onWarning = ({ message }) => message.startsWith("Created") || warnings.push(message);
  const options = { env, onWarning, author: name && { id: `${name}@example.com`, name } };
  const margin = await repo.open(options);
  const run =
    (direction: "pull" | "push") =>
    async (input = {}, secondMs = 0) =>
      perform(await repo.workspace(options), githubOperation(direction, secondMs), { repo: "acme/site", ...input });
  const [pull, push] = [run("pull"), run("push")];
  const folder = ".comments/logs";
  const names = () => (repo.exists(folder) ? readdirSync(repo.path(folder), { recursive: true }) : []);
  const logs = () =>
    names()
      .map((name) => (name.endsWith(".jsonl") ? repo.read(`${folder}/${name}`) : ""))
      .join("");
  return {
    repo,
    margin,
    warnings,
    pull,
    push,
    logs,
    add: (body: string, place: object = { line: 3 }) => margin.add({ document: "guide.md", body, ...place }),
    /** Each thread as its status and its bodies. */
    summary: async () =>
      (await margin.threads({ status: "all" })).map(({ comment, replies }) =>
        [comment.status, comment.body, ...replies.map(({ body }) => body)].join(" | "),
      ),
    /** Neither direction has anything left to do or to record. */
    async expectSettled() {
      const before = logs();
      for (const result of [await pull(), await push()]) expect(result).toMatchObject({ changes: [], unsent: [] });
      expect(logs()).toBe(before);
    },
    /** Commits on both sides, and merges the other's logs. */
    merge(other: { repo: Repo }) {
      for (const one of [repo, other.repo]) if (one.git("status", "--porcelain")) one.commit();
      repo.git("pull", "--quiet", "--no-edit", other.repo.dir, "feature");
    },
  };
}

export function actions(result: { changes: { action: string; as?: string }[] }) {
  return result.changes.map(({ action, as }) => (as ? `${action} as ${as}` : action));
}

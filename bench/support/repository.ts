import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { markdown, sentence } from "./prose.ts";
import { type Random, seededRandom } from "./random.ts";
import { type Passage, passagesOf, realDocuments } from "./real-markdown.ts";

export const MARGIN = fileURLToPath(new URL("../../bin/margin.js", import.meta.url));

const SCRATCH = realpathSync(mkdtempSync(join(tmpdir(), "margin-bench-")));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));
writeFileSync(
  join(SCRATCH, ".gitconfig"),
  "[user]\nname = Ada\nemail = ada@example.com\n[gc]\nauto = 0\n[init]\ndefaultBranch = main\n",
);

/** Nothing of the user's but the PATH. NODE_EXTRA_CA_CERTS alone would double Node's start and flatter every ratio. */
export const ENV = { PATH: process.env.PATH ?? "", HOME: SCRATCH, GIT_CONFIG_NOSYSTEM: "1" };

export interface Size {
  documents: number;
  /** Generates documents of this size, in place of real ones. */
  bytesEach?: number;
  comments: number;
}

export const USUAL: Size = { documents: 200, comments: 10_000 };

export function scratchFolder(): string {
  return mkdtempSync(join(SCRATCH, "work-"));
}

export function git(cwd: string, ...args: string[]): string {
  return execFileSync("git", args, { cwd, env: ENV, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 30 });
}

export function margin(cwd: string, args: readonly string[], input?: string): string {
  return execFileSync(process.execPath, [MARGIN, ...args], {
    cwd,
    env: ENV,
    input,
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 2 ** 30,
  });
}

export function documentPath(index: number): string {
  return `docs/${Math.floor(index / 50)}/page-${index}.md`;
}

/** Markdown documents and comments on them, half on lines and half on quotes, all committed. Gives its root. */
export function commentedRepository({ documents, bytesEach, comments }: Size = USUAL): string {
  const root = scratchFolder();
  const random = seededRandom(documents);
  const texts = bytesEach
    ? Array.from({ length: documents }, () => markdown(random, bytesEach))
    : realDocuments(documents);
  for (const [index, text] of texts.entries()) {
    mkdirSync(dirname(join(root, documentPath(index))), { recursive: true });
    writeFileSync(join(root, documentPath(index)), text);
  }
  git(root, "init", "--quiet");
  commitAll(root);
  const operations = texts.flatMap((text, index) => {
    const passages = passagesOf(text);
    return Array.from({ length: comments / documents }, (_, count) =>
      addition(random, index, random.pick(passages), count % 2 === 0),
    );
  });
  margin(root, ["batch"], operations.join("\n"));
  commitAll(root);
  return root;
}

export function commitAll(root: string): void {
  git(root, "add", "--all");
  git(root, "commit", "--quiet", "--message", "Change");
}

function addition(random: Random, index: number, { line, quote }: Passage, isQuote: boolean): string {
  return JSON.stringify({
    op: "add",
    document: documentPath(index),
    body: sentence(random),
    line,
    quote: isQuote ? quote : undefined,
  });
}

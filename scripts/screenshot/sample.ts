import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { commitAll, git, margin, scratchFolder } from "../../bench/support/repository.ts";

const RETRIES = `# Retrying failed deliveries

A webhook that fails is tried again, so that a short outage on the receiving side loses nothing.
This page says when we retry, how long we wait, and when we stop.

## Schedule

Each delivery gets **five attempts** in all. The wait doubles after every failure, with a random
part added so that clients do not all return at once.

| Attempt | Wait before it | Time since the event |
|---|---|---|
| 2 | 30 seconds | 30 seconds |
| 3 | 1 minute | 1.5 minutes |
| 4 | 2 minutes | 3.5 minutes |

\`\`\`ts
export function delay(attempt: number): number {
  const base = 30_000 * 2 ** (attempt - 2);
  return base + Math.random() * base * 0.1;
}
\`\`\`

## What counts as a failure

Any response outside the 2xx range is a failure, and so is silence for ten seconds.
Receivers should answer first and do the work afterwards; see [signatures](signatures.md).

## Giving up

After the last attempt the event moves to the dead-letter queue, where it stays for a week.
`;

const FILES = {
  "README.md": "# Courier\n\nDelivers webhooks. Start with [retries](docs/retries.md).\n",
  "docs/retries.md": RETRIES,
  "docs/signatures.md": "# Signatures\n\nEvery request is signed with the endpoint's secret.\n",
  "docs/limits.md": "# Limits\n\nA payload may be 256 KB.\n",
  "src/deliver.ts":
    'export async function deliver(url: string, body: string) {\n  return fetch(url, { method: "POST", body });\n}\n',
};

const AUTHORS = { Ada: "ada@example.com", Bo: "bo@example.com", "Review agent": "agent:review" };

interface Sample {
  root: string;
  write(path: string, text: string): void;
  /** Runs a command as someone, and gives the id of what it wrote. */
  by(name: keyof typeof AUTHORS, ...args: string[]): string;
}

function startBranch(): Sample {
  const root = join(scratchFolder(), "courier");
  const write: Sample["write"] = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  const by: Sample["by"] = (name, ...args) =>
    JSON.parse(margin(root, [...args, "--author-id", AUTHORS[name], "--author-name", name, "--json"])).id;

  for (const [path, text] of Object.entries(FILES)) write(path, text);
  git(root, "init", "--quiet");
  commitAll(root);
  git(root, "switch", "--quiet", "--create", "retry-policy");
  return { root, write, by };
}

const on = (quote: string): string[] => ["add", "docs/retries.md", "--quote", quote];

/** A branch that changes a document and some code. Gives its root. */
export function sampleChange(): string {
  const { root, write, by } = startBranch();
  write(
    "docs/retries.md",
    RETRIES.replace("five attempts", "eight attempts")
      .replace("all return at once.", "all return at once. It never exceeds an hour.")
      .replace("3.5 minutes |\n", "3.5 minutes |\n| 8 | 32 minutes | 63.5 minutes |\n"),
  );
  write("src/deliver.ts", FILES["src/deliver.ts"].replace("body });", "body, signal: timeout(10_000) });"));
  git(root, "mv", "docs/limits.md", "docs/quotas.md");
  commitAll(root);
  by("Bo", ...on("never exceeds an hour"), "--suggest", "never exceeds 32 minutes", "-m", "The table says less.");
  by("Ada", "reply", by("Bo", "add", "src/deliver.ts", "--line", "2", "-m", "Is a timeout retried too?"), "-m", "Yes.");
  return root;
}

/** A document in the middle of a discussion. Gives its root. */
export function sampleRepository(): string {
  const { root, write, by } = startBranch();
  const attempts = by("Bo", ...on("five attempts"), "-m", "Is five enough? A slow deploy outlasts the whole schedule.");
  by("Ada", "reply", attempts, "-m", "Good point. **Eight** would cover an hour.");
  by("Bo", "resolve", by("Ada", ...on("a short outage"), "-m", "How short?"));
  by("Bo", ...on("silence for ten seconds"), "-m", "The client gives up sooner than this.", "--tag", "spec");
  commitAll(root);
  by("Review agent", ...on("base * 0.1"), "--suggest", "base * 0.5", "-m", "10% is too little to spread a burst.");
  by("Ada", "add", "src/deliver.ts", "--line", "2", "-m", "This needs a timeout.");
  write("docs/retries.md", RETRIES.replace("for ten seconds", "for five seconds"));
  return root;
}

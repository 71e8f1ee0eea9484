import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Checkout } from "./discover.ts";
import { type Git, splitAtNul } from "./git.ts";

/** In cone mode git would pass over the rules outside the cone, though an edited file can stay on disk there. */
const CHECK_ATTRIBUTES = ["-c", "core.sparseCheckout=false", "check-attr", "-z", "--stdin"];

/** The value of an attribute, for those of some files that have one. */
export async function readAttribute(git: Git, name: string, files: readonly string[]): Promise<Map<string, string>> {
  return (await readAttributes(git, [name], files))[0] ?? new Map();
}

/** The same for several attributes, in the order of their names. */
export async function readAttributes(
  git: Git,
  names: readonly string[],
  files: readonly string[],
): Promise<Map<string, string>[]> {
  const input = `${files.join("\0")}\0`;
  // Each answer is the path, the attribute and its value.
  const fields = files.length > 0 ? splitAtNul(await git.text([...CHECK_ATTRIBUTES, ...names], { input })) : [];
  return names.map((_, nth) => {
    const values = files.map((file, index) => [file, fields[(index * names.length + nth) * 3 + 2] ?? ""] as const);
    return new Map(values.filter(([, value]) => value !== "unspecified" && value !== "unset"));
  });
}

function attributesPath({ commonDir }: Checkout): string {
  return join(commonDir, "info", "attributes");
}

function readLocalAttributes(checkout: Checkout): string {
  return existsSync(attributesPath(checkout)) ? readFileSync(attributesPath(checkout), "utf8") : "";
}

function missingAttributes(checkout: Checkout, lines: readonly string[]): string[] {
  const present = readLocalAttributes(checkout).split(/\r?\n/);
  return lines.filter((line) => !present.includes(line));
}

/** Whether `info/attributes`, which overrides the committed attributes, has all these lines. */
export function hasLocalAttributes(checkout: Checkout, lines: readonly string[]): boolean {
  return missingAttributes(checkout, lines).length === 0;
}

export function addLocalAttributes(checkout: Checkout, lines: readonly string[]): void {
  const missing = missingAttributes(checkout, lines);
  if (missing.length === 0) return;
  const separator = /[^\n]$/.test(readLocalAttributes(checkout)) ? "\n" : "";
  mkdirSync(dirname(attributesPath(checkout)), { recursive: true });
  appendFileSync(attributesPath(checkout), `${separator}${missing.join("\n")}\n`);
}

// A forge can annotate only files of the commit, and in the side layout the logs are not among those.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { CONFIG_FILE } from "../../store/setup-files.ts";
import { isSideLayout } from "../read/side.ts";
import type { Workspace } from "../workspace.ts";
import type { Finding } from "./finding.ts";

/** The findings as a forge can show them, and a file for whatever is about none. */
export function placeForForge(workspace: Workspace, findings: Finding[]): { findings: Finding[]; fallback: string } {
  const { root } = workspace;
  if (!isSideLayout(workspace)) return { findings, fallback: CONFIG_FILE };
  return { findings: findings.map((finding) => withinWorkTree(root, finding)), fallback: frontFile(root) };
}

function withinWorkTree(root: string, finding: Finding): Finding {
  const { path, line, message, ...rest } = finding;
  if (path === undefined || existsSync(join(root, path))) return finding;
  return { ...rest, message: `${path}${line === undefined ? "" : `:${line}`}: ${message}` };
}

function frontFile(root: string): string {
  const entries = readdirSync(root, { withFileTypes: true });
  const names = entries
    .filter((entry) => entry.isFile() && entry.name !== ".git")
    .map(({ name }) => name)
    .sort();
  return names.find((name) => /^readme\b/i.test(name)) ?? names[0] ?? CONFIG_FILE;
}

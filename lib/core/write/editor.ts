import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runEditor } from "../../git/editor.ts";
import type { Workspace } from "../workspace.ts";
import { newId } from "./ids.ts";

/** Text from an editor. Its file is kept until `discard`, so that a failed write loses no typing. */
export interface EditedText {
  text: string;
  path: string;
  discard(): void;
}

// Markdown's headings start with `#`, so git's way of marking help lines would eat them.
const HELP = "<!-- Write your comment above this line. An empty one cancels. -->";

export async function editText(workspace: Workspace, initial: string): Promise<EditedText> {
  const path = join(workspace.stateDir, `comment-${newId(6)}.md`);
  mkdirSync(workspace.stateDir, { recursive: true });
  writeFileSync(path, `${initial}\n\n${HELP}\n`);
  await runEditor(workspace, workspace.env, path);
  const text = readFileSync(path, "utf8")
    .replace(HELP, "")
    .replaceAll("\r\n", "\n")
    .replace(/^\ufeff/, "")
    .trimEnd();
  return { text, path, discard: () => rmSync(path, { force: true }) };
}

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

/** A file for writing a comment in. */
export interface CommentFile extends Omit<EditedText, "text"> {
  /** What it holds now, without the help. */
  read(): string;
}

const HELP = "Write your comment above this line. An empty one cancels.";

export async function editText(workspace: Workspace, initial: string): Promise<EditedText> {
  const { read, ...file } = createCommentFile(workspace, initial, HELP);
  await runEditor(workspace, workspace.env, file.path);
  return { text: read(), ...file };
}

/** `help` is one line. */
export function createCommentFile({ stateDir }: Workspace, initial: string, help: string): CommentFile {
  const path = join(stateDir, `comment-${newId(6)}.md`);
  // Markdown's headings start with `#`, so git's way of marking help lines would eat them.
  const helpLine = `<!-- ${help} -->`;
  // An editor that formats on saving may wrap it.
  const helpPattern = new RegExp(helpLine.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+"));
  mkdirSync(stateDir, { recursive: true });
  writeFileSync(path, `${initial}\n\n${helpLine}\n`);
  return {
    path,
    read: () =>
      readFileSync(path, "utf8")
        .replace(helpPattern, "")
        .replaceAll("\r\n", "\n")
        .replace(/^\ufeff/, "")
        .trimEnd(),
    discard: () => rmSync(path, { force: true }),
  };
}

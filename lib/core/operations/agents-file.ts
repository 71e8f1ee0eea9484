import { readFileSync } from "node:fs";
import { invalidInput } from "../../model/errors.ts";
import { ifPresent, pathWithin, prepareToWrite, replaceFile } from "../../store/files.ts";
import { decodeVerbatim } from "../../text/decode.ts";
import { findUnignoredFile } from "../read/unignored.ts";
import { findInside } from "../read/work-tree-snapshot.ts";
import { EditableText } from "../suggestions/editable-text.ts";
import type { Workspace } from "../workspace.ts";

export const AGENTS_FILE = "AGENTS.md";

/** How the section is recognised, even after its words have been changed. */
const MARKER = "<!-- git-margin -->";

const SECTION = `${MARKER}
## Review comments

Comments on this repository's documents and code are kept by git-margin. Use the \`margin\` command or its MCP tools,
and never edit \`.comments/\` by hand. On the command line, set \`MARGIN_AUTHOR_ID\` and \`MARGIN_AUTHOR_NAME\` so that
you write under your own name.

- \`margin context --memories\` prints the open threads, and the notes that others have kept for you.
- \`margin resolve ID -m "What changed"\` closes a thread once it is dealt with; \`margin reply ID -m TEXT\` asks back.
- \`margin apply ID\` writes a suggestion into its document and resolves it.
- \`margin add FILE --quote "the passage" -m TEXT\` starts a thread; \`--line N-M\` selects lines of code.
- \`margin wait --timeout 60\` returns when someone else writes. Pass its cursor to the next call with \`--after\`.
- \`margin memory add --summary TEXT\` keeps what the next agent should know.
`;

/** Tells coding agents about margin at the end of AGENTS.md. False if the section is there already. */
export async function addAgentsSection(workspace: Workspace): Promise<boolean> {
  const { root } = workspace;
  // AGENTS.md is often a symlink to the same file under one client's name.
  const target = findInside(root, AGENTS_FILE);
  const name = (target && pathWithin(root, target.realPath)) ?? AGENTS_FILE;
  if (name !== AGENTS_FILE && !(await findUnignoredFile(workspace, name)))
    throw invalidInput(
      `${AGENTS_FILE} is a symlink to '${name}', which git ignores or which is not a file`,
      "Remove the symlink.",
    );
  const path = prepareToWrite(root, name);
  const saved = decodeVerbatim(ifPresent(() => readFileSync(path)) ?? new Uint8Array());
  if (!saved || saved.encoding === "unknown")
    throw invalidInput(`${AGENTS_FILE} is not text that margin can read`, "Save it as UTF-8.");
  const file = new EditableText(AGENTS_FILE, saved);
  const { text } = file;
  if (text.includes(MARKER)) return false;
  const gap = text === "" || text.endsWith("\n\n") ? "" : text.endsWith("\n") ? "\n" : "\n\n";
  file.replace({ start: text.length, end: text.length, text: gap + SECTION });
  replaceFile(path, file.toBytes());
  return true;
}

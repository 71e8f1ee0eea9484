import { invalidInput } from "../model/errors.ts";
import type { Checkout } from "./discover.ts";
import type { Environment } from "./git.ts";
import { runInGitShell } from "./programs.ts";

/** Opens a file in the editor that git would use for a commit message, and waits for it to close. */
export async function runEditor({ git, cwd }: Checkout, env: Environment, path: string): Promise<void> {
  const editor = await git.ask(["var", "GIT_EDITOR"], { no: [1, 128] });
  if (!editor) throw invalidInput("git has no editor", "Set core.editor, or give the text with --body.");
  // The setting is a shell command. The path goes in as an argument, never as part of that command.
  if (!runInGitShell(editor, [path], { cwd, env, stdio: "inherit" }))
    throw invalidInput(
      `the editor '${editor}' failed, so nothing was written`,
      `Any text that it saved is in ${path}.`,
    );
}

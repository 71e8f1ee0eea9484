import { type Disposable, env, ProgressLocation, type TextEditor, Uri, window, workspace } from "vscode";
import { summarizeSync } from "../../../lib/core/sharing/sync-summary.ts";
import type { SyncResult } from "../../../lib/core/sharing/sync-types.ts";
import type { SIDE_BRANCH } from "../../../lib/git/side-branch.ts";
import { asSentences, runMargin } from "./margin.ts";
import { messageOf, notify, register } from "./notices.ts";
import { ReviewPages } from "./review-pages.ts";
import type { Server } from "./server.ts";

const VERDICTS = [
  { label: "Approve", args: ["approve"], prompt: "Anything to add? You can leave this empty." },
  { label: "Request changes", args: ["request-changes"], prompt: "What should change?" },
  { label: "Withdraw my verdict", args: ["approve", "--withdraw"] },
];

/** Spelt out, because its module would bring the code that runs git into the bundle. */
const SIDE: typeof SIDE_BRANCH = "margin-comments";

/** A button for each flag that a failed sync can suggest, since the user may have no command line to type it in. */
const SYNC_OFFERS = { "--set-upstream": "Publish Branch", "--all": "Push Code Too" };

export function registerRepositoryCommands(server: Server, editor: () => TextEditor): Disposable[] {
  const pages = new ReviewPages();
  /** What was typed and could not be saved, by what it was for. */
  const drafts = new Map<string, string>();

  const inRepository = (work: (root: string) => Promise<unknown>) => async (): Promise<void> => {
    const root = await chooseRoot(server);
    if (root !== undefined) await work(root);
  };
  const ask = async (subject: string, prompt: string, save: (text: string) => Promise<unknown>): Promise<void> => {
    const text = await window.showInputBox({ prompt, value: drafts.get(subject), ignoreFocusOut: true });
    if (text === undefined) return;
    drafts.set(subject, text);
    await save(text);
    drafts.delete(subject);
  };
  const commentOn = (uri: string, prompt: string): Promise<void> =>
    ask(uri, prompt, (body) => server.run("margin.add", { uri, body }));
  const showResolved = (value: boolean) => () => {
    const settings = workspace.getConfiguration("margin");
    return settings.update("showResolved", value, settings.inspect("showResolved")?.workspaceValue === undefined);
  };

  const registered = register({
    commentOnFile: () => commentOn(editor().document.uri.toString(), "A comment on the whole file"),
    commentOnBranch: inRepository((root) => commentOn(root, "A comment on the branch as a whole")),
    showResolved: showResolved(true),
    hideResolved: showResolved(false),
    sync: inRepository((root) => sync(root, [])),

    giveVerdict: inRepository(async (root) => {
      const verdict = await window.showQuickPick(VERDICTS, { title: "Your verdict on this branch" });
      const give = (body: string): Promise<void> =>
        report(root, [...(verdict?.args ?? []), ...(body.trim() ? ["--body", "-"] : [])], body);
      if (verdict) await (verdict.prompt ? ask(`verdict ${root}`, verdict.prompt, give) : give(""));
    }),

    copyForAgent: inRepository(async (root) => {
      await env.clipboard.writeText((await runMargin(root, ["context"])).output);
      void notify("info", "The open threads are on the clipboard.");
    }),

    async openReviewPage(chosen?: Uri): Promise<void> {
      const document = chosen instanceof Uri ? await workspace.openTextDocument(chosen) : editor().document;
      const name = await server.nameOf(document.uri);
      if (!name) throw new Error("This file is not in a git repository.");
      if (document.isDirty) void notify("info", "The review page shows the file as it was last saved.");
      await pages.open(name);
    },
  });
  return [pages, ...registered];
}

/** The repository of the active file, or the only one, or else the one that the user picks. */
async function chooseRoot(server: Server): Promise<string | undefined> {
  const active = window.activeTextEditor && (await server.nameOf(window.activeTextEditor.document.uri));
  const [first, second] = active ? [active.root] : server.roots;
  if (first === undefined) throw new Error("Open a folder or a file of a git repository first.");
  if (second === undefined) return first;
  const choices = Array.from(server.roots, (root) => ({ label: Uri.parse(root).fsPath, root }));
  return (await window.showQuickPick(choices, { title: "Which repository?" }))?.root;
}

async function report(root: string, args: readonly string[], input?: string): Promise<void> {
  const { output, notes } = await runMargin(root, args, input);
  void notify("info", `${asSentences(output)} ${notes}`.trim());
}

async function sync(root: string, flags: readonly string[]): Promise<void> {
  try {
    const progress = { location: ProgressLocation.Window, title: "Syncing comments" };
    const { output, notes } = await window.withProgress(progress, () => runMargin(root, ["sync", "--json", ...flags]));
    const result: SyncResult = JSON.parse(output);
    const isHeld = result.held.length > 0;
    // In the other layouts, what is held waits for a commit, and `--all` would push code.
    const offers = isHeld && result.branch === SIDE ? ["Send Anyway"] : [];
    if (await notify(isHeld ? "warning" : "info", `${summarizeSync(result)} ${notes}`.trim(), ...offers))
      await sync(root, [...flags, "--all"]);
  } catch (error) {
    const message = messageOf(error);
    const offers = Object.entries(SYNC_OFFERS).filter(([flag]) => message.includes(flag) && !flags.includes(flag));
    const pressed = await notify("error", message, ...offers.map(([, label]) => label));
    const [flag] = offers.find(([, label]) => label === pressed) ?? [];
    if (flag) await sync(root, [...flags, flag]);
  }
}

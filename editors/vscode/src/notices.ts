import { commands, type Disposable, MarkdownString, window } from "vscode";

const SHOW = {
  info: window.showInformationMessage,
  warning: window.showWarningMessage,
  error: window.showErrorMessage,
};

/** Resolves to the button that was pressed. */
export function notify(level: keyof typeof SHOW, message: string, ...buttons: string[]): Thenable<string | undefined> {
  // A notification makes a link of `[text](command:…)`, and ours repeat names and paths that others chose.
  return SHOW[level](message.replaceAll("](", "]\u200b("), ...buttons);
}

/** The only way that a comment's Markdown is shown: no link in it can run a command, and no HTML is rendered. */
export function untrusted(markdown: string): MarkdownString {
  return Object.assign(new MarkdownString(markdown), { isTrusted: false, supportHtml: false });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Registers `margin.NAME` for each handler, and shows a failure. */
export function register(handlers: Record<string, (argument: never) => unknown>): Disposable[] {
  return Object.entries(handlers).map(([name, handler]) =>
    commands.registerCommand(`margin.${name}`, async (argument: never) => {
      try {
        await handler(argument);
      } catch (error) {
        void notify("error", messageOf(error));
        // VS Code empties a comment box when its command returns, so only a command that fails keeps the draft.
        if (Object.hasOwn(argument ?? {}, "text")) throw error;
      }
    }),
  );
}

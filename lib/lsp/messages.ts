import { type Connection, MessageType, ShowMessageNotification } from "vscode-languageserver";
import { toMarginError } from "../model/errors.ts";
import { asSentence } from "../model/phrases.ts";
import { printable } from "../model/printable.ts";

const TYPES = { error: MessageType.Error, warning: MessageType.Warning, hint: MessageType.Info } as const;

/** Shows a message that needs no answer. */
export function tell(connection: Connection, level: keyof typeof TYPES, message: string): void {
  unlessGone(() =>
    connection.sendNotification(ShowMessageNotification.type, { type: TYPES[level], message: printable(message) }),
  );
}

/** What happened and what to try, as sentences. */
export function explain(error: unknown): string {
  const { message, hint = "" } = toMarginError(error);
  return printable(`${asSentence(message)} ${hint}`.trim());
}

/** Work goes on for a moment after the editor has quit, and then there is nobody to tell. */
export function unlessGone(send: () => Promise<void>): void {
  void (async () => send())().catch(() => {});
}

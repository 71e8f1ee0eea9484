import { isUtf8 } from "node:buffer";
import { type Operation, plan } from "../core/operations/operation.ts";
import { Draft } from "../core/write/draft.ts";
import { invalidInput } from "../model/errors.ts";
import { decodeVerbatim } from "../text/decode.ts";
import type { Command } from "./command.ts";
import type { Session } from "./session.ts";

interface Editing<Input> {
  operation: Operation<Input, unknown>;
  /** What the editor starts with; undefined when this input needs no body. */
  initialText(input: Input, session: Session): Promise<string | undefined> | string | undefined;
}

const BODY_HELP = "--body - reads the text from standard input.";
const EDITOR_HELP = `${BODY_HELP} With no body on a terminal, git's editor opens.`;

/** Lets a command take its body from standard input or, given `editing`, from the editor. */
export function withBody<Input extends { body?: string }>(
  command: Command<Input>,
  editing?: Editing<Input>,
): Command<Input> {
  return {
    ...command,
    details: [command.details, editing ? EDITOR_HELP : BODY_HELP].filter(Boolean).join("\n\n"),
    async run(session, input): Promise<number> {
      if (input.body === "-") return command.run(session, { ...input, body: await readText(session) });
      const initial =
        input.body === undefined && session.isInteractive() ? await editing?.initialText(input, session) : undefined;
      if (!editing || initial === undefined) return command.run(session, input);

      const workspace = await session.workspace();
      // Nobody should write three paragraphs and only then hear that the quote was wrong.
      await plan(new Draft({ ...workspace, warn: () => {} }), editing.operation, { ...input, body: "rehearsal" });
      const { editText } = await import("../core/write/editor.ts");
      const { text, path, discard } = await editText(workspace, initial);
      try {
        const code = await command.run(session, { ...input, body: text });
        discard();
        return code;
      } catch (error) {
        if (text === "") discard();
        else session.hint(`Your text is kept in ${path}.`);
        throw error;
      }
    },
  };
}

/** Standard input, exactly as it came. */
export async function readText(session: Session): Promise<string> {
  const bytes = await session.readInput();
  if (isUtf8(bytes)) return bytes.toString();
  const decoded = decodeVerbatim(bytes);
  if (decoded && decoded.encoding !== "unknown") return decoded.text;
  throw invalidInput(
    "standard input is not text in UTF-8, UTF-16 with a byte order mark, or Windows-1252",
    "Convert it to UTF-8.",
  );
}

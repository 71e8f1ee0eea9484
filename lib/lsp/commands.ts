import { join } from "node:path";
import type { Connection, Range } from "vscode-languageserver";
import { add } from "../core/operations/add.ts";
import { deleteComment } from "../core/operations/delete.ts";
import { edit } from "../core/operations/edit.ts";
import { type Operation, perform, plan } from "../core/operations/operation.ts";
import { reanchor } from "../core/operations/reanchor.ts";
import { reply } from "../core/operations/reply.ts";
import { dismiss, reopen, resolve } from "../core/operations/status.ts";
import { requireText } from "../core/read/document.ts";
import { resolveDocument } from "../core/read/document-name.ts";
import { requireMessage, View } from "../core/read/view.ts";
import type { Comment } from "../core/results/comment.ts";
import { selectionBetween } from "../core/select/editor-selection.ts";
import type { SelectionInput } from "../core/select/selection.ts";
import type { Workspace } from "../core/workspace.ts";
import { Draft } from "../core/write/draft.ts";
import { WHOLE_BRANCH } from "../model/anchor.ts";
import { invalidInput } from "../model/errors.ts";
import { printableLine } from "../model/printable.ts";
import { shortId } from "../model/rules.ts";
import { isCount, isString, optional, shape } from "../model/shapes.ts";
import type { Suggestions } from "./applied.ts";
import type { Composer } from "./compose.ts";
import { tell } from "./messages.ts";
import type { CommandArgument } from "./protocol.ts";
import type { Home, Repositories } from "./repositories.ts";
import { fromLsp } from "./show.ts";

export interface Services {
  connection: Connection;
  repositories: Repositories;
  composer: Composer;
  suggestions: Suggestions;
}

interface Call extends Services, Home {
  /** It reads the open documents as the editor had them when the command was given. */
  workspace: Workspace;
}

type Command = (call: Call, argument: CommandArgument) => Promise<unknown>;

const COMMANDS = {
  "margin.add": async (call, { range, body, suggest }) => {
    const input = { ...(await select(call, range)), suggest };
    if (body !== undefined || suggest !== undefined) return perform(call.workspace, add, { ...input, body });
    const line = range ? `:${range.start.line + 1}` : "";
    return compose(call, add, input, `comment on ${printableLine(call.path ?? "")}${line}`);
  },
  "margin.reply": (call, { id = "", body }) =>
    body === undefined
      ? compose(call, reply, { id }, `reply to ${shortId(id)}`)
      : perform(call.workspace, reply, { id, body }),
  "margin.edit": async (call, { id = "", body }) => {
    if (body !== undefined) return perform(call.workspace, edit, { id, body });
    const message = requireMessage(await new View(call.workspace).find(id));
    return compose(call, edit, { id }, `new text for ${shortId(id)}`, message.body);
  },
  "margin.delete": ({ workspace }, { id }) => perform(workspace, deleteComment, { id }),
  "margin.resolve": ({ workspace }, { id, body }) => perform(workspace, resolve, { id, body }),
  "margin.dismiss": ({ workspace }, { id, body }) => perform(workspace, dismiss, { id, body }),
  "margin.reopen": ({ workspace }, { id, body }) => perform(workspace, reopen, { id, body }),
  "margin.reanchor": async (call, { id, range }) =>
    perform(call.workspace, reanchor, { id, ...(await select(call, range)) }),
  "margin.apply": ({ suggestions, repository, workspace }, { id = "" }) => suggestions.apply(repository, workspace, id),
} satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;

export const COMMAND_NAMES: string[] = Object.keys(COMMANDS);

const isPosition = shape({ line: isCount, character: isCount });
const isText = optional(isString);
const hasShape = shape({
  uri: isString,
  id: isText,
  range: optional(shape({ start: isPosition, end: isPosition })),
  body: isText,
  suggest: isText,
});

/** Resolves to the operation's result or, where a file was opened to write in, to that file's `uri`. */
export async function runCommand(services: Services, name: string, given: unknown): Promise<unknown> {
  if (!Object.hasOwn(COMMANDS, name))
    throw invalidInput(`unknown command '${name}'`, `The commands are: ${COMMAND_NAMES.join(", ")}.`);
  const argument = checkArgument(name, given);
  const home = await services.repositories.homeOf(argument.uri);
  if (!home) throw invalidInput("this file is not in a git repository", "Save it in one, and open it there.");
  const { repository } = home;
  const workspace: Workspace = {
    ...repository.workspace,
    unsaved: new Map(Array.from(repository.openDocuments(), ([path, { text }]) => [path, text])),
    warn: ({ level, message }) => tell(services.connection, level, message),
  };
  const result = await COMMANDS[name as CommandName]({ ...services, ...home, workspace }, argument);
  await repository.lookAgain();
  return result;
}

function checkArgument(name: string, given: unknown): CommandArgument {
  // Some editors send null for what is left out.
  const argument = Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value !== null));
  if (hasShape(argument)) return argument as unknown as CommandArgument;
  throw invalidInput(`${name} was given an invalid argument`, "Give one object: { uri, id, range, body, suggest }.");
}

/** Without a range, the whole document; and without a document, the whole branch. */
async function select({ workspace, path }: Call, range?: Range): Promise<SelectionInput & { document: string }> {
  if (path === undefined) return { document: WHOLE_BRANCH };
  const view = new View(workspace);
  const document = join(workspace.root, path);
  if (view.snapshot.kindOf(path) !== "file")
    throw invalidInput(`'${path}' has never been saved`, "Save it once. After that, unsaved text takes comments too.");
  if (!range) return { document };
  const { text } = requireText(path, await view.document(resolveDocument(view, document)));
  return { document, ...(await selectionBetween(text, fromLsp(range.start), fromLsp(range.end))) };
}

async function compose<Input>(
  { workspace, composer }: Call,
  operation: Operation<Input, Comment>,
  input: object,
  subject: string,
  initial = "",
): Promise<{ uri: string }> {
  // Nobody should write three paragraphs and only then hear that they cannot be sent.
  await plan(new Draft({ ...workspace, warn: () => {} }), operation, { ...input, body: "rehearsal" });
  const uri = await composer.open(workspace, {
    subject,
    initial,
    send: async (body) => (await perform(workspace, operation, { ...input, body })).id,
    revise: (id, body) => perform(workspace, edit, { id, body }),
  });
  return { uri };
}

import type { Environment } from "../../git/git.ts";
import { readSettings, type Settings } from "../../git/settings.ts";
import type { Author } from "../../model/events.ts";
import { authorFromPair, checkLabel } from "../../model/rules.ts";
import { isRecord } from "../../model/shapes.ts";
import type { Fields } from "../fields.ts";
import type { Workspace } from "../workspace.ts";

/** What every operation that writes accepts. */
export interface WriterInput {
  /** With `authorName`: who writes, in place of the default author. */
  authorId?: string;
  authorName?: string;
  /** Marks what is written as part of an agent's run. By default, `MARGIN_RUN`. */
  run?: string;
}

export const WRITER_FIELDS: Fields<WriterInput> = {
  authorId: { type: "string", describe: "Write as this id; needs --author-name" },
  authorName: { type: "string", describe: "Write under this name; needs --author-id" },
  run: { type: "string", describe: "Mark what is written with this run id [default: MARGIN_RUN]" },
};

/** For an operation whose answer depends on who asks. */
export type ReaderInput = Omit<WriterInput, "run">;

export const READER_FIELDS: Fields<ReaderInput> = {
  authorId: { type: "string", describe: "See it as the person with this id; needs --author-name" },
  authorName: { type: "string", describe: "That person's name; needs --author-id" },
};

const ANONYMOUS: Author = { id: "local:human", name: "You" };

export function authorFromFlags({ authorId, authorName }: WriterInput): Author | undefined {
  return authorFromPair(authorId, authorName, ["--author-id", "--author-name"]);
}

/** An empty variable counts as unset, as it does for most tools. */
export function authorFromVariables(env: Environment): Author | undefined {
  const { MARGIN_AUTHOR_ID: id, MARGIN_AUTHOR_NAME: name } = env;
  return authorFromPair(id || undefined, name || undefined, ["MARGIN_AUTHOR_ID", "MARGIN_AUTHOR_NAME"]);
}

export async function resolveAuthor(
  { author, env }: Workspace,
  input: WriterInput,
  settings: () => Promise<Settings>,
): Promise<Author> {
  const named = authorFromFlags(input) ?? authorFromPair(author?.id, author?.name, ["author.id", "author.name"]);
  return named ?? authorFromVariables(env) ?? authorFromGit(await settings());
}

/** A filter in which the author `me` is spelled out. */
export async function withOwnId<Input>(workspace: Workspace, input: Input): Promise<Input> {
  if (!isRecord(input) || input.author !== "me") return input;
  return { ...input, author: (await resolveAuthor(workspace, {}, () => readSettings(workspace))).id };
}

export function resolveRun({ env }: Workspace, input: WriterInput): string | undefined {
  const run = input.run ?? (env.MARGIN_RUN || undefined);
  return run === undefined ? undefined : checkLabel(run, "the run id");
}

function authorFromGit(settings: Settings): Author {
  const email = settings.get("user.email");
  return { id: email || ANONYMOUS.id, name: settings.get("user.name") || email || ANONYMOUS.name };
}

import { type InboxItem, readInbox } from "../review/inbox.ts";
import { READER_FIELDS, type ReaderInput, resolveAuthor } from "../write/identity.ts";
import type { Operation } from "./operation.ts";

export const inbox: Operation<ReaderInput, InboxItem[]> = {
  name: "inbox",
  summary: "List what waits for you on every fetched branch",
  fields: READER_FIELDS,
  async run(draft, input): Promise<InboxItem[]> {
    return readInbox(draft, await resolveAuthor(draft.workspace, input, draft.everydaySettings));
  },
};

import type { Conversation } from "../comment.ts";
import type { Operation } from "../operation.ts";
import { placeThread } from "../placing.ts";
import { presentThread } from "../present.ts";
import { ID_FIELD, REF_FIELD } from "./common-fields.ts";

export interface ShowInput {
  /** The id of the thread, or of any reply in it. */
  id: string;
  /** A commit or branch to read in place of the work tree. */
  ref?: string;
}

export const show: Operation<ShowInput, Conversation> = {
  name: "show",
  summary: "Show one thread in full",
  fields: { id: ID_FIELD, ref: REF_FIELD },
  async run(draft, { id, ref }): Promise<Conversation> {
    const view = await draft.at(ref);
    return presentThread(await placeThread(view, (await view.find(id)).thread));
  },
};

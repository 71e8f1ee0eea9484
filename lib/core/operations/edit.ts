import { invalidInput } from "../../model/errors.ts";
import { checkBody, checkTags } from "../../model/rules.ts";
import { BODY_FIELD, ID_FIELD, TAG_FIELD, toList } from "../fields.ts";
import { requireMessage } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { presentMessage } from "../results/present.ts";
import { branchToRecord, type Operation, THREAD_WRITER_FIELDS, type ThreadWriterInput } from "./operation.ts";

export interface EditInput extends ThreadWriterInput {
  id: string;
  body?: string;
  tag?: string | readonly string[];
  untag?: string | readonly string[];
}

export const edit: Operation<EditInput, Comment> = {
  name: "edit",
  summary: "Change the text or tags of a comment or reply",
  fields: {
    id: ID_FIELD,
    body: BODY_FIELD,
    tag: TAG_FIELD,
    untag: { type: "strings", describe: "A tag to remove; repeat for several" },
    ...THREAD_WRITER_FIELDS,
  },
  async run(draft, input): Promise<Comment> {
    const body = input.body === undefined ? undefined : checkBody(input.body);
    const [tag, untag] = [checkTags(toList(input.tag)), toList(input.untag).map((name) => name.normalize("NFC"))];
    if (body === undefined && tag.length + untag.length === 0)
      throw invalidInput("nothing to change", "Give --body, --tag or --untag.");
    const both = tag.find((name) => untag.includes(name));
    if (both !== undefined) throw invalidInput(`tag '${both}' is both added and removed`);

    const found = await draft.find(input.id);
    const target = requireMessage(found).event.id;
    const tags = { tag: tag.length > 0 ? tag : undefined, untag: untag.length > 0 ? untag : undefined };
    const branch = await branchToRecord(draft);
    const { thread } = await draft.extend(found.thread, { type: "edit", target, body, ...tags, branch }, input);
    return presentMessage(draft, thread, target);
  },
};

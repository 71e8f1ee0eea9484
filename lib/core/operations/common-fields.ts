import type { Field } from "../fields.ts";

export const ID_FIELD: Field = {
  type: "string",
  required: true,
  describe: "A comment's id, or a unique prefix of four or more characters",
};
export const BODY_FIELD: Field = { type: "string", aliases: ["m"], describe: "The text, in Markdown" };
export const TAG_FIELD: Field = { type: "strings", aliases: ["tags"], describe: "A tag to add; repeat for several" };
export const REF_FIELD: Field = { type: "string", describe: "Read this commit or branch, not the work tree" };

import { z } from "zod";
import { firstOf, has, id, label, listOf, maybe, optionalText, text, time } from "../schema.ts";
import type { Importer, Source } from "../source.ts";
import { toPassage, webSelectors } from "../web-selectors.ts";

const annotation = z.object({
  id,
  uri: label,
  user: label,
  user_info: maybe(z.object({ display_name: label })),
  text: optionalText,
  tags: listOf(text),
  created: time,
  updated: time,
  target: listOf(z.object({ source: label, selector: webSelectors })),
  references: listOf(id),
});

export const hypothesis: Importer = {
  recognises: (sample) =>
    has(sample, "export_date", "annotations") ||
    has(sample, "rows") ||
    has(firstOf(has(sample, "annotations") ? sample.annotations : sample), "user", "target"),
  read(input): Source {
    const key = ["annotations", "rows"].filter((name) => has(input.value, name)).slice(0, 1);
    const isList = key.length > 0 || Array.isArray(input.value);
    const items =
      input.syntax === "lines"
        ? input.lines().map((line) => input.checkLine(line, annotation))
        : isList
          ? input.check(z.array(annotation), key)
          : [input.check(annotation)];
    return {
      comments: items.map((item) => {
        const account = item.user?.replace(/^acct:/, "");
        return {
          id: item.id,
          ancestors: item.references,
          author: { id: item.user, name: item.user_info?.display_name ?? account?.split("@")[0] },
          body: item.text ?? "",
          createdAt: item.created,
          updatedAt: item.updated,
          tags: item.tags,
          document: item.uri ?? item.target[0]?.source,
          passage: toPassage(item.target[0]?.selector ?? [], "utf-16"),
        };
      }),
    };
  },
};

import type { Root } from "mdast";
import { type Extension, fromMarkdown } from "mdast-util-from-markdown";
import { frontmatterFromMarkdown } from "mdast-util-frontmatter";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { frontmatter } from "micromark-extension-frontmatter";
import { gfm } from "micromark-extension-gfm";
import { checkMarkdownLimits } from "./markdown-limits.ts";

const FRONT_MATTER: ["yaml", "toml"] = ["yaml", "toml"];

/** GitHub's Markdown with front matter, as a tree whose every node has a position. Refuses what is past a limit. */
export function parseMarkdown(source: string, observer: Extension = {}): Root {
  checkMarkdownLimits(source);
  // The parser skips a leading byte order mark without counting it, which would shift every offset.
  return fromMarkdown(source.replace(/^\ufeff/, " "), {
    extensions: [gfm(), frontmatter(FRONT_MATTER)],
    mdastExtensions: [
      // GFM's one transform finds a few more bare links, changes no text, and drops the positions around them.
      ...gfmFromMarkdown().map((extension) => ({ ...extension, transforms: [] })),
      frontmatterFromMarkdown(FRONT_MATTER),
      observer,
    ],
  });
}

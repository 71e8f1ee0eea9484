import type { Root } from "mdast";
import { type Extension, fromMarkdown } from "mdast-util-from-markdown";
import { frontmatterFromMarkdown } from "mdast-util-frontmatter";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { frontmatter } from "micromark-extension-frontmatter";
import { gfm } from "micromark-extension-gfm";
import { type Dialect, frontMatterOf } from "./dialect.ts";
import { extendedSyntax, extendedTree, type Syntax } from "./extensions.ts";
import { checkParserLimits, MarkupBudget } from "./limits.ts";

export interface ParseOptions {
  dialect?: Dialect;
  /** Sees the tokens as the tree is made. */
  observer?: Extension;
  /** The text is a later section of a document, so a `---` at its start is not front matter. */
  continued?: boolean;
  /** Labels defined elsewhere in the document, in upper case. A footnote's begins with `^`. */
  labels?: readonly string[];
  /** Shared by the sections of one document. */
  budget?: MarkupBudget;
}

const GFM = gfm();
const WITHOUT_EMAIL = Object.fromEntries(
  Object.entries(GFM.text ?? {})
    .map(
      ([code, constructs = []]) => [code, [constructs].flat().filter(({ name }) => name !== "emailAutolink")] as const,
    )
    .filter(([, kept]) => kept.length > 0),
);
/** GFM's one transform finds a few more bare links, changes no text, and drops the positions around them. */
const GFM_TREE = gfmFromMarkdown().map((extension) => ({ ...extension, transforms: [] }));

/** Markdown as a tree whose every node has a position. Refuses what is past a limit. */
export function parseMarkdown(source: string, options: ParseOptions = {}): Root {
  const { dialect, observer = {}, continued = false, labels = [], budget = new MarkupBudget() } = options;
  checkParserLimits(source);
  // After a first `---` that is never closed, the extension would hide every list and quote.
  const close = continued ? "" : frontMatterOf(source, dialect).trimEnd().slice(-3);
  const matter = { type: close === "+++" ? "toml" : "yaml", fence: { open: source.slice(0, 3), close } };
  const isExtended = dialect !== "gfm";
  // The parser skips a leading byte order mark without counting it, which would shift every offset.
  return fromMarkdown(source.replace(/^\ufeff/, " "), {
    extensions: [
      gfmFor(source),
      close ? frontmatter(matter) : {},
      isExtended ? extendedSyntax(source) : {},
      beforeEachMark(labels, budget),
    ],
    mdastExtensions: [
      ...GFM_TREE,
      frontmatterFromMarkdown(["yaml", "toml"]),
      isExtended ? extendedTree(source) : {},
      observer,
    ],
  });
}

/** The parser would try every word as an e-mail address and every line as the head of a table, which is much of its time. */
function gfmFor(source: string): Syntax {
  const { flow, text, ...others } = GFM;
  return { ...others, text: source.includes("@") ? text : WITHOUT_EMAIL, flow: /\||:-|-:/.test(source) ? flow : {} };
}

/** A construct that never matches: the one way to reach the parser between its block and inline passes. */
function beforeEachMark(labels: readonly string[], budget: MarkupBudget): Syntax {
  let told = false;
  const text: Syntax["text"] = {};
  for (const mark of "*_~[]<") {
    text[mark.charCodeAt(0)] = {
      tokenize(_effects, _ok, nok): typeof nok {
        budget.spend(this);
        if (!told) {
          const footnotes = labels.filter((label) => label.startsWith("^")).map((label) => label.slice(1));
          this.parser.defined = this.parser.defined.concat(labels.filter((label) => !label.startsWith("^")));
          this.parser.gfmFootnotes = footnotes.concat(this.parser.gfmFootnotes ?? []);
          told = true;
        }
        return nok;
      },
    };
  }
  return { text };
}

import type { Nodes } from "mdast";
import { comparableName } from "../../text/normalize.ts";

// Not the `@` within an address or a URL, and not a package's scope, as in `@ada/tools`.
const MENTION = /(?<![\p{L}\p{N}@/\\])@([\p{L}\p{N}\p{M}_.+-]+(?:[@:][\p{L}\p{N}_.-]+)?)(?![\p{L}\p{N}\p{M}_.+/-])/gu;
const MAY_HOLD_CODE = /`|~~~|\t| {4}/;

/** Whether Markdown has `@` and one of `handles`, outside code. */
export async function mentions(body: string, handles: ReadonlySet<string>): Promise<boolean> {
  const offsets = [...body.matchAll(MENTION)]
    .filter(([, name = ""]) => handles.has(comparableName(name.replace(/[._-]+$/, ""))))
    .map(({ index }) => index);
  if (offsets.length === 0 || !MAY_HOLD_CODE.test(body)) return offsets.length > 0;
  const tree = await import("../../markdown/parse.ts")
    .then(({ parseMarkdown }) => parseMarkdown(body))
    // Past the parser's limits, a mention too many is better than one missed.
    .catch(() => undefined);
  return offsets.some((offset) => !tree || !isInCode(tree, offset));
}

function isInCode(node: Nodes, offset: number): boolean {
  const { start, end } = node.position ?? {};
  if (offset < (start?.offset ?? 0) || offset >= (end?.offset ?? Number.POSITIVE_INFINITY)) return false;
  if (node.type === "code" || node.type === "inlineCode") return true;
  return "children" in node && node.children.some((child) => isInCode(child, offset));
}

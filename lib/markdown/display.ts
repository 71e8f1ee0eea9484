import type { Blockquote, Nodes, Paragraph, PhrasingContent, Root, RootContent } from "mdast";
import type {} from "mdast-util-to-hast";
import type { ContainerFence } from "./extensions.ts";

/** Containers that are never closed must not nest until a stack overflows. */
const MAX_DEPTH = 20;

/**
 * Changes a parsed tree into one that `toHast` can show. An alert and a container both become a `div.callout` that
 * begins with a `p.callout-title`, and a heading takes its id.
 */
export function prepareForDisplay(tree: Root): Root {
  const nodes: Nodes[] = [tree];
  for (const node of nodes) {
    if (node.type === "heading" && node.data?.id) node.data.hProperties = { id: node.data.id };
    if (node.type === "blockquote" && node.data?.alert) {
      const { data, children } = callout(node.data.alert, []);
      Object.assign(node, { data, children: [...children, ...node.children] });
    }
    if (!("children" in node) || node.type === "paragraph") continue;
    for (const child of node.children) nodes.push(child);
    if (node.children.some(({ type }) => type === "containerFence"))
      Object.assign(node, { children: nestContainers(node.children) });
  }
  return tree;
}

function nestContainers(blocks: readonly RootContent[]): RootContent[] {
  const outermost: RootContent[] = [];
  const open: RootContent[][] = [];
  for (const block of blocks) {
    const siblings = open.at(-1) ?? outermost;
    if (block.type !== "containerFence") siblings.push(block);
    else if (block.name === "") open.pop();
    else {
      const container = { ...callout(block.name, block.children, block.attributes), position: block.position };
      siblings.push(container);
      open.push(open.length < MAX_DEPTH ? container.children : siblings);
    }
  }
  return outermost;
}

function callout(
  name: ContainerFence["name"],
  title: PhrasingContent[],
  attributes: readonly string[] = [],
): Blockquote {
  const isFolded = name === "details";
  const label = name.charAt(0).toUpperCase() + name.slice(1).replaceAll("-", " ");
  // With a direction of its own, our English label has no say in that of the block.
  const dir = title.length > 0 ? undefined : "ltr";
  const isUntitled = title.length === 0 && !isFolded && (name === "div" || attributes.includes("no-title"));
  const open = (isFolded && attributes.includes("open")) || undefined;
  const heading: Paragraph = {
    type: "paragraph",
    data: { hName: isFolded ? "summary" : "p", hProperties: { className: ["callout-title"], dir } },
    children: title.length > 0 ? title : [{ type: "text", value: label }],
  };
  return {
    type: "blockquote",
    data: { hName: isFolded ? "details" : "div", hProperties: { className: ["callout", `callout-${name}`], open } },
    children: isUntitled ? [] : [heading],
  };
}

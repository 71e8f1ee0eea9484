import type { VNode } from "preact";

/** A path with its folders set back. */
export function PathName({ path }: { path: string }): VNode {
  const cut = path.lastIndexOf("/") + 1;
  return (
    <span class="path" title={path}>
      <span class="folders">{path.slice(0, cut)}</span>
      <span class="name">{path.slice(cut)}</span>
    </span>
  );
}

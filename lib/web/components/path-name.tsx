import type { VNode } from "preact";

/** A path with its folders set back. With `from`, a rename as old → new. */
export function PathName({ path, from = path }: { path: string; from?: string }): VNode {
  const [folders, before, after] = renamePartsOf(from, path);
  return (
    <span class="path" title={from === path ? path : `${from} → ${path}`}>
      <span class="folders">{folders}</span>
      {from !== path && <span class="folders">{before} → </span>}
      <span class="name">{after}</span>
    </span>
  );
}

/** The folders that two paths share, and the rest of each. */
export function renamePartsOf(one: string, other: string): [folders: string, one: string, other: string] {
  let same = 0;
  while (same < one.length && one[same] === other[same]) same++;
  const cut = one.slice(0, same).lastIndexOf("/") + 1;
  return [one.slice(0, cut), one.slice(cut), other.slice(cut)];
}

/** A name that wraps between its words, where it would otherwise be cut. */
export function Breakable({ text }: { text: string }): VNode {
  return (
    <span class="breakable">
      {text.split(/(?<=[_/])|(?<=[a-z])(?=[A-Z.])/).flatMap((part) => [part, <wbr key={undefined} />])}
    </span>
  );
}

import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { groupBy } from "../../model/collections.ts";
import { DocumentLink } from "./document-link.tsx";
import { Icon } from "./icon.tsx";

interface Props {
  /** Empty, or ending in a slash. */
  folder: string;
  /** Everything under it. */
  paths: readonly string[];
  counts: ReadonlyMap<string, number>;
  current: string;
}

/** Only open folders are drawn, so a large repository costs little. */
export function FileTree({ folder, paths, ...shared }: Props): VNode {
  const children = useMemo(
    () => groupBy(paths.toSorted(), (path) => path.slice(0, path.indexOf("/", folder.length) + 1)),
    [paths, folder],
  );
  return (
    <>
      {[...children].map(
        ([inner, own]) => inner !== "" && <Folder key={inner} folder={inner} paths={own} {...shared} />,
      )}
      {children.get("")?.map((path) => (
        <DocumentLink key={path} path={path} count={shared.counts.get(path)}>
          <span class="name leaf">{path.slice(folder.length)}</span>
        </DocumentLink>
      ))}
    </>
  );
}

function Folder(props: Props): VNode {
  const [chosen, setOpen] = useState<boolean>();
  const isOpen = chosen ?? props.current.startsWith(props.folder);
  return (
    <>
      <button type="button" class="entry" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name="chevron" />
        <span class="name">{props.folder.split("/").at(-2)}</span>
      </button>
      {isOpen && (
        <div class="nested">
          <FileTree {...props} />
        </div>
      )}
    </>
  );
}

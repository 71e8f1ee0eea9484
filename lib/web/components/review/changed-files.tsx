import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { groupBy } from "../../../model/collections.ts";
import type { ChangedFile } from "../../../server/changes.ts";
import { app } from "../../state/app.ts";
import { marks } from "../../state/marks.ts";
import { navigate } from "../../state/navigate.ts";
import { countOpenOn, isViewed, matchingFiles, review } from "../../state/review.ts";
import { hrefOf } from "../../state/route.ts";
import { useStore } from "../../state/store.ts";
import { Tallies } from "../document-link.tsx";
import { Finder } from "../finder.tsx";
import { Icon } from "../icon.tsx";
import { Breakable, renamePartsOf } from "../path-name.tsx";

export function ChangedFiles(): VNode {
  const [all, base, route] = useStore(
    app,
    ({ changes, route }) => [changes?.files, changes?.base.name, route] as const,
  );
  const query = useStore(review, (state) => state.query);
  const files = useMemo(() => matchingFiles(all ?? [], query), [all, query]);
  const viewed = useStore(marks.viewed, () => all?.filter(isViewed).length ?? 0);
  const tree = useMemo(() => <Tree folder="" files={files} />, [files]);
  return (
    <>
      <Finder label="Changed files" prompt="Filter the files" query={query} onQuery={(query) => review.set({ query })}>
        {all && all.length > 0 && (
          <label class="progress">
            <progress max={all.length} value={viewed} />
            {viewed} of {all.length} viewed
          </label>
        )}
        <div class="listing tree">
          {tree}
          {files.length === 0 && query !== "" && <p class="quiet">No changed file has such a name.</p>}
        </div>
      </Finder>
      <label class="finder base">
        Against
        <input
          key={route.base}
          placeholder={(route.commit ? "its parent" : base) || "a branch or commit"}
          defaultValue={route.base}
          onChange={(event) => navigate({ view: route.view, base: event.currentTarget.value.trim() })}
        />
      </label>
    </>
  );
}

function Tree({ folder, files }: { folder: string; files: readonly ChangedFile[] }): VNode {
  const children = groupBy(files, ({ path }) => path.slice(0, path.indexOf("/", folder.length) + 1));
  return (
    <>
      {[...children].map(([inner, own]) => inner !== "" && <Folder key={inner} parent={folder} files={own} />)}
      {children.get("")?.map((file) => (
        <Entry key={file.path} file={file} />
      ))}
    </>
  );
}

/** Folders that hold nothing but one other folder share a row with it. */
function Folder({ parent, files }: { parent: string; files: readonly ChangedFile[] }): VNode {
  const [isOpen, setOpen] = useState(true);
  const [folder] = renamePartsOf(files[0]?.path ?? "", files.at(-1)?.path ?? "");
  return (
    <>
      <button type="button" class="entry folder" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name="chevron" />
        <Breakable text={folder.slice(parent.length, -1)} />
      </button>
      {isOpen && (
        <div class="nested">
          <Tree folder={folder} files={files} />
        </div>
      )}
    </>
  );
}

function Entry({ file }: { file: ChangedFile }): VNode {
  const { path, oldPath, status } = file;
  const isCurrent = useStore(review, ({ current }) => current === path);
  const viewed = useStore(marks.viewed, () => isViewed(file));
  const { base, commit, since } = app.state.route;
  const count = useStore(app, ({ changes }) => countOpenOn(changes, path));
  const name = path.slice(path.lastIndexOf("/") + 1);
  const [, from] = renamePartsOf(oldPath, path);
  return (
    <a
      class={viewed ? "entry viewed" : "entry"}
      href={hrefOf({ document: path, view: "changes", base, commit, since })}
      aria-current={isCurrent ? "location" : undefined}
      title={path}
    >
      <span class={`status ${status}`} role="img" aria-label={viewed ? "viewed" : status}>
        <Icon name={viewed ? "check" : status} />
      </span>
      <Breakable text={status === "renamed" ? `${from} → ${name}` : name} />
      <Tallies path={path} count={count} />
    </a>
  );
}

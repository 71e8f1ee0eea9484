import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import type { Overview } from "../../server/page-data.ts";
import { app } from "../state/app.ts";
import { drafts, subjectsHere } from "../state/drafts.ts";
import { hasEveryWord, wordsOf } from "../state/filter.ts";
import { copyContext } from "../state/repository-actions.ts";
import { useStore } from "../state/store.ts";
import { DocumentLink } from "./document-link.tsx";
import { FileTree } from "./file-tree.tsx";
import { Finder } from "./finder.tsx";
import { IconButton } from "./icon.tsx";
import { PathName } from "./path-name.tsx";

const MOST_MATCHES = 100;

export function Documents({
  documents = [],
  openThreads,
}: Partial<Pick<Overview, "documents" | "openThreads">>): VNode {
  const [query, setQuery] = useState("");
  const current = useStore(app, ({ route }) => route.document ?? "");
  useLayoutEffect(() => setQuery(""), [current]);
  const counts = useMemo(() => new Map(openThreads), [openThreads]);
  const drafted = useStore(drafts, (state) => subjectsHere(state).map(({ document }) => document));
  const discussed = [...new Set([...counts.keys(), ...drafted])].filter((path) => path !== WHOLE_BRANCH);
  const matches = query.trim() === "" ? undefined : findByName([...new Set([...discussed, ...documents])], query);
  const links = (paths: string[]): VNode[] =>
    paths.map((path) => (
      <DocumentLink key={path} path={path} count={counts.get(path)}>
        <PathName path={path} />
      </DocumentLink>
    ));
  return (
    <Finder label="Documents" prompt="Find a document" query={query} onQuery={setQuery}>
      <div class="listing">
        {matches && links(matches)}
        {matches?.length === 0 && <p class="quiet">No document has such a name.</p>}
        {!matches && discussed.length > 0 && (
          <>
            <div class="listing-title">
              <h2>Open threads</h2>
              <IconButton icon="copy" label="Copy all open threads for an agent" onClick={() => copyContext()} />
            </div>
            {links(discussed)}
          </>
        )}
        {!matches && (
          <>
            <h2>Files</h2>
            <FileTree folder="" paths={documents} counts={counts} current={current} />
          </>
        )}
      </div>
    </Finder>
  );
}

/** Every word must be in the path. Those with the last word in the file's own name come first, then short ones. */
function findByName(paths: string[], query: string): string[] {
  const words = wordsOf(query);
  const isInName = (path: string): number =>
    Number(hasEveryWord(path.slice(path.lastIndexOf("/") + 1), words.slice(-1)));
  return paths
    .filter((path) => hasEveryWord(path, words))
    .sort((a, b) => isInName(b) - isInName(a) || a.length - b.length)
    .slice(0, MOST_MATCHES);
}

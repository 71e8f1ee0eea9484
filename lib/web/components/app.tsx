import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { app } from "../state/app.ts";
import { useStore } from "../state/store.ts";
import { Banner } from "./banner.tsx";
import { DocumentPage } from "./document-page.tsx";
import { Empty } from "./empty.tsx";
import { FilterBar } from "./filter-bar.tsx";
import { Help } from "./help.tsx";
import { Search } from "./search.tsx";
import { Sidebar } from "./sidebar.tsx";
import { Toasts } from "./toasts.tsx";
import { TopBar } from "./top-bar.tsx";

export function App(): VNode {
  const [root, open, connection, overlay] = useStore(
    app,
    (state) => [state.root, state.open, state.connection, state.overlay] as const,
  );
  useEffect(() => {
    document.title = open ? `${open.path} · margin` : "margin";
  }, [open?.path]);

  if (root === undefined) return <main>{connection !== "live" && <Locked isDown={connection === "down"} />}</main>;
  return (
    <>
      <Sidebar root={root} isOpen={overlay === "sidebar"} />
      <main onPointerDown={() => overlay === "sidebar" && app.set({ overlay: undefined })}>
        <div class="bars">
          <TopBar />
          {open && <FilterBar threads={open.threads} />}
          <Banner />
        </div>
        {open ? <DocumentPage open={open} /> : <NoDocument />}
      </main>
      <Toasts />
      {overlay === "help" && <Help />}
      {overlay === "search" && <Search />}
    </>
  );
}

function Locked({ isDown }: { isDown: boolean }): VNode {
  return (
    <Empty title={isDown ? "The server has stopped" : "This page needs its link"}>
      Open the link that <code>margin serve</code> prints. It is new at each start, and your drafts are kept.
    </Empty>
  );
}

function NoDocument(): VNode | null {
  const [changes, count] = useStore(app, (state) => [state.changes, state.overview?.documents.length] as const);
  if (changes) return <Empty title="No changes">The work tree is the same as {changes.base.name}.</Empty>;
  return count === 0 ? (
    <Empty title="No documents yet">Add a file to the repository, and it will show here.</Empty>
  ) : null;
}

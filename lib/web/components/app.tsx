import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { app } from "../state/app.ts";
import { isReview, subjectOf } from "../state/route.ts";
import { useStore } from "../state/store.ts";
import { Banner } from "./banner.tsx";
import { DocumentPage } from "./document-page.tsx";
import { Empty } from "./empty.tsx";
import { FilterBar } from "./filter-bar.tsx";
import { Help } from "./help.tsx";
import { useReviewViews } from "./review-views.ts";
import { Search } from "./search.tsx";
import { Sidebar } from "./sidebar.tsx";
import { Toasts } from "./toasts.tsx";
import { TopBar } from "./top-bar.tsx";

export function App(): VNode {
  const [root, connection, overlay, route, isCurrent, open, changes] = useStore(
    app,
    ({ root, connection, overlay, route, shown, open, changes }) =>
      [root, connection, overlay, route, shown === subjectOf(route), open, changes] as const,
  );
  const views = useReviewViews();
  const title = open?.path ?? changes?.branch;
  useEffect(() => {
    document.title = title ? `${title} · margin` : "margin";
  }, [title]);

  if (root === undefined) return <main>{connection !== "live" && <Locked isDown={connection === "down"} />}</main>;
  return (
    <>
      <Sidebar root={root} isOpen={overlay === "sidebar"} />
      <main onPointerDown={() => overlay === "sidebar" && app.set({ overlay: undefined })}>
        <div class="bars">
          <TopBar />
          {isReview(route) ? views && <views.ReviewBar /> : open && <FilterBar open={open} />}
          <Banner />
        </div>
        {isCurrent ? <Content /> : <Loading />}
      </main>
      <Toasts />
      {overlay === "help" && <Help />}
      {overlay === "search" && <Search />}
      {overlay === "finish" && changes && views && <views.Finish changes={changes} />}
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

function Content(): VNode {
  const [view, open, changes, inbox] = useStore(
    app,
    (state) => [state.route.view, state.open, state.changes, state.inbox] as const,
  );
  const views = useReviewViews();
  if (open) return <DocumentPage open={open} />;
  if (inbox && views) return <views.InboxPage inbox={inbox} />;
  if (changes && views)
    return view === "threads" ? <views.Conversation changes={changes} /> : <views.ChangesPage changes={changes} />;
  return <Empty title="No documents yet">Add a file to the repository, and it will show here.</Empty>;
}

function Loading(): VNode | null {
  const hasFailed = useStore(app, ({ problem, connection }) => problem !== undefined || connection !== "live");
  return hasFailed ? null : <div class="loading whole" role="status" aria-label="Loading" />;
}

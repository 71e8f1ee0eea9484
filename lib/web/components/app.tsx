import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { app, isCurrent } from "../state/app.ts";
import { isReview } from "../state/route.ts";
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
  const [root, connection, overlay, route, isShown, hasFailed, open, changes] = useStore(app, (state) => {
    const { root, connection, problem, overlay, route, open, changes } = state;
    const hasFailed = !isCurrent(state) && (problem !== undefined || connection !== "live");
    return [root, connection, overlay, route, isCurrent(state), hasFailed, open, changes] as const;
  });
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
          {isReview(route) ? views && <views.ReviewBar /> : open && !hasFailed && <FilterBar open={open} />}
          <Banner />
        </div>
        {isShown && <Content />}
        {hasFailed && <Empty title="This could not be loaded">The message above says why.</Empty>}
        {!isShown && !hasFailed && <div class="loading whole" role="status" aria-label="Loading" />}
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
    <Empty title={isDown ? "The server does not answer" : "This page needs its link"}>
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

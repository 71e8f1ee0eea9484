import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Overview } from "../../server/page-data.ts";
import { app } from "../state/app.ts";
import { navigate, switchView } from "../state/navigate.ts";
import { sync } from "../state/repository-actions.ts";
import { contentKey, hrefOf, isReview } from "../state/route.ts";
import { useStore } from "../state/store.ts";
import { CloseButton } from "./dialog.tsx";
import { Documents } from "./documents.tsx";
import { Icon } from "./icon.tsx";
import { useReviewViews } from "./review-views.ts";
import { Segments } from "./segments.tsx";

export function Sidebar({ root, isOpen }: { root: string; isOpen: boolean }): VNode {
  const overview = useStore(app, (state) => state.overview);
  const route = useStore(app, (state) => state.route);
  const views = useReviewViews();
  return (
    <nav class={isOpen ? "sidebar open" : "sidebar"} aria-label="Repository">
      <div class="repository">
        <img src="/assets/icon.svg" alt="" width="28" height="28" />
        <div>
          <strong title={root}>{root.split(/[\\/]/).at(-1)}</strong>
          <span>
            <Icon name="branch" /> {route.ref ?? (overview && (overview.branch ?? "detached"))}
          </span>
        </div>
        <CloseButton />
      </div>
      <Segments
        label="What to review"
        choices={[
          ["Inbox", route.view === "inbox", () => navigate({ view: "inbox", ref: undefined })],
          ["Changes", isReview(route), () => switchView("changes")],
          ["Documents", !isReview(route) && route.view !== "inbox", () => switchView(undefined)],
        ]}
      />
      {isReview(route) ? (
        views && <views.ChangedFiles key={contentKey(route)} />
      ) : (
        <Documents documents={overview?.documents} openThreads={overview?.openThreads} />
      )}
      <Outline />
      {overview && <SyncStatus {...overview} />}
    </nav>
  );
}

function Outline(): VNode | null {
  const [path, outline = []] = useStore(app, ({ open }) => [open?.path, open?.rendering?.outline] as const);
  if (outline.length < 2) return null;
  return (
    <section class="outline" aria-label="Outline">
      <h2>Outline</h2>
      {outline.map(({ slug, text, depth }) => (
        <a
          key={slug}
          class="entry"
          style={{ "--depth": Math.max(0, depth - 2) }}
          href={`${hrefOf({ document: path })}#${slug}`}
        >
          <span class="name">{text}</span>
        </a>
      ))}
    </section>
  );
}

function SyncStatus({ pending, isSide }: Overview): VNode {
  const [isBusy, setBusy] = useState(false);
  const done = isSide ? "sent" : "committed";
  const run = async (): Promise<void> => {
    if (isBusy) return;
    setBusy(true);
    await sync();
    setBusy(false);
  };
  return (
    <div class="sync-status">
      <span class={pending > 0 ? "pending" : undefined}>{pending > 0 ? `${pending} un${done}` : `All ${done}`}</span>
      <button
        type="button"
        class="button"
        aria-disabled={isBusy}
        title="Share your comments, and get everyone else's"
        onClick={run}
      >
        <Icon name="sync" /> {isBusy ? "Syncing…" : "Sync"}
      </button>
    </div>
  );
}

import type { VNode } from "preact";
import type { Changes } from "../../server/changes.ts";
import { app, isReadOnly } from "../state/app.ts";
import { finishReview } from "../state/navigate.ts";
import { copyContext } from "../state/repository-actions.ts";
import { isReview, type Route } from "../state/route.ts";
import { useStore } from "../state/store.ts";
import { switchTheme } from "../state/theme.ts";
import { Icon, IconButton } from "./icon.tsx";
import { PathName } from "./path-name.tsx";

export function TopBar(): VNode {
  const [route, changes, readOnly] = useStore(app, (state) => [state.route, state.changes, isReadOnly(state)] as const);
  const path = isReview(route) ? undefined : route.document;
  return (
    <div class="top-bar">
      <IconButton icon="menu" label="Documents" onClick={() => app.set({ overlay: "sidebar" })} />
      <h1>{path ? <PathName path={path} /> : titleOf(route, changes)}</h1>
      <button
        type="button"
        class="button search-button"
        aria-label="Search comments"
        onClick={() => app.set({ overlay: "search" })}
      >
        <Icon name="search" />
        <span class="wide-only">Search comments</span>
        <kbd class="wide-only">/</kbd>
      </button>
      <button
        type="button"
        class="button"
        aria-label="Copy for an agent"
        title="Copy the open threads as context for an agent"
        onClick={() => copyContext(path)}
      >
        <Icon name="copy" />
        <span class="wide-only">Copy for an agent</span>
      </button>
      {isReview(route) && (
        <button type="button" class="button primary" disabled={!changes || readOnly} onClick={finishReview}>
          Finish review
        </button>
      )}
      <IconButton icon="theme" label="Light or dark" onClick={switchTheme} />
      <IconButton icon="help" label="Keyboard shortcuts" onClick={() => app.set({ overlay: "help" })} />
    </div>
  );
}

function titleOf(route: Route, changes: Changes | undefined): VNode | string {
  if (!isReview(route)) return route.view === "inbox" ? "Inbox" : "margin";
  return (
    <span class="path">
      <span class="name">{changes?.branch ?? route.ref ?? "Changes"}</span>
      {changes && (
        <span class="folders">{route.commit ? ` at ${route.commit.slice(0, 7)}` : ` → ${changes.base.name}`}</span>
      )}
    </span>
  );
}

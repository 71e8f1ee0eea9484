import type { VNode } from "preact";
import { app } from "../state/app.ts";
import { copyContext } from "../state/repository-actions.ts";
import { useStore } from "../state/store.ts";
import { switchTheme } from "../state/theme.ts";
import { Icon, IconButton } from "./icon.tsx";
import { PathName } from "./path-name.tsx";

export function TopBar(): VNode {
  const path = useStore(app, ({ open }) => open?.path);
  return (
    <div class="top-bar">
      <IconButton icon="menu" label="Documents" onClick={() => app.set({ overlay: "sidebar" })} />
      <h1>{path ? <PathName path={path} /> : "margin"}</h1>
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
        title="Copy this document's open threads as context for an agent"
        onClick={() => copyContext(path)}
      >
        <Icon name="copy" />
        <span class="wide-only">Copy for an agent</span>
      </button>
      <IconButton icon="theme" label="Light or dark" onClick={switchTheme} />
      <IconButton icon="help" label="Keyboard shortcuts" onClick={() => app.set({ overlay: "help" })} />
    </div>
  );
}

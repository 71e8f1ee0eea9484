import type { VNode } from "preact";
import { app, isReadOnly } from "../state/app.ts";
import { reattach } from "../state/reattach.ts";
import { hrefOf } from "../state/route.ts";
import { useStore } from "../state/store.ts";
import { complain } from "../state/toasts.ts";

const TROUBLE = {
  down: "The server does not answer. If it has stopped, run margin serve again. Your drafts are kept in this browser.",
  refused: "The server has restarted. Open the link that it printed; your drafts are kept.",
};

export function Banner(): VNode | null {
  const [trouble, reattaching, path] = useStore(
    app,
    ({ connection, problem, reattaching, open }) =>
      [connection === "live" ? problem : TROUBLE[connection], reattaching, open?.path] as const,
  );
  const readOnly = useStore(app, (state) => isReadOnly(state) && state.route);
  if (trouble)
    return (
      <p class="banner trouble" role="alert">
        {trouble}
      </p>
    );
  if (readOnly)
    return (
      <p class="banner" role="status">
        <span>
          Read-only. To comment, switch to this branch and{" "}
          <a href={hrefOf({ ...readOnly, ref: undefined })}>open the work tree</a>. With{" "}
          <code>margin init --layout side</code>, a review needs no checkout.
        </span>
      </p>
    );
  if (!reattaching) return null;
  return (
    <p class="banner" role="status">
      Select the text that this belongs to, here or in another document.
      {path && (
        <button
          type="button"
          class="button"
          onClick={() => reattach(reattaching, path, { type: "document" }).catch(complain)}
        >
          Use the whole document
        </button>
      )}
      <button type="button" class="button" onClick={() => app.set({ reattaching: undefined })}>
        Cancel
      </button>
    </p>
  );
}

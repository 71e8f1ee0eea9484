import type { VNode } from "preact";
import type { Overview } from "../../server/page-data.ts";
import { app } from "../state/app.ts";
import { navigate } from "../state/navigate.ts";
import { useStore } from "../state/store.ts";
import { DocumentLink } from "./document-link.tsx";
import { PathName } from "./path-name.tsx";

export function ChangedFiles({ openThreads }: Partial<Pick<Overview, "openThreads">>): VNode {
  const [changes, route] = useStore(app, (state) => [state.changes, state.route] as const);
  const counts = new Map(openThreads);
  const files = changes?.files ?? [];
  return (
    <div class="documents">
      <label class="finder base">
        Against
        <input
          key={route.base}
          placeholder={changes?.base.name ?? "a branch or commit"}
          defaultValue={route.base}
          onChange={(event) => navigate({ ...route, base: event.currentTarget.value.trim() })}
        />
      </label>
      <div class="listing">
        {changes && (
          <h2>
            {files.length} changed {files.length === 1 ? "file" : "files"}
          </h2>
        )}
        {files.map(({ path, status, added, removed }) => (
          <DocumentLink key={path} path={path} count={counts.get(path)}>
            <PathName path={path} />
            <span class="stat" title={status}>
              {added > 0 && <span class="plus">+{added}</span>} {removed > 0 && <span class="minus">−{removed}</span>}
              {added + removed === 0 && status}
            </span>
          </DocumentLink>
        ))}
      </div>
    </div>
  );
}

import type { VNode } from "preact";
import type { ChangedFile } from "../../../server/changes.ts";
import { commentOnFile, setViewed, toggleFile } from "../../passage/review-moves.ts";
import { app, useMayWrite } from "../../state/app.ts";
import { marks } from "../../state/marks.ts";
import { countOpenOn, isAsSource, isViewed, reasonToSkip, review, showAsSource } from "../../state/review.ts";
import { hrefOf } from "../../state/route.ts";
import { useStore } from "../../state/store.ts";
import { Tallies } from "../document-link.tsx";
import { Icon, IconButton } from "../icon.tsx";
import { PathName } from "../path-name.tsx";
import { ViewSwitch } from "../segments.tsx";

interface Props {
  file: ChangedFile;
  isOpen: boolean;
  /** It can show as rendered Markdown. */
  isTracked: boolean;
}

const MODES: Record<string, string> = {
  100644: "Plain file",
  100755: "Executable",
  120000: "Symlink",
  160000: "Submodule",
};

export function FileHead({ file, isOpen, isTracked }: Props): VNode {
  const { path, oldPath, status, modes } = file;
  const viewed = useStore(marks.viewed, () => isViewed(file));
  const asSource = useStore(review, () => isAsSource(path));
  const count = useStore(app, ({ changes }) => countOpenOn(changes, path));
  const mayWrite = useMayWrite();
  const skipped = reasonToSkip(file);
  return (
    <header class="file-head">
      <h2>
        <button type="button" aria-expanded={isOpen} onClick={() => toggleFile(file, !isOpen)}>
          <Icon name="chevron" />
          <PathName path={path} from={oldPath} />
        </button>
      </h2>
      {status === "added" && <span class="badge resolved">New</span>}
      {status === "deleted" && <span class="badge warning">Deleted</span>}
      {modes && (
        <span class="badge changed">{modes.flatMap((mode) => (mode ? (MODES[mode] ?? mode) : [])).join(" → ")}</span>
      )}
      {skipped && <span class="badge">{skipped}</span>}
      <Stat {...file} />
      {!isOpen && <Tallies path={path} count={count} />}
      <span class="spacer" />
      {isOpen && isTracked && <ViewSwitch asSource={asSource} onChange={(isWanted) => showAsSource(path, isWanted)} />}
      {isOpen && mayWrite && (
        <IconButton icon="comment" label="Comment on the file" onClick={() => commentOnFile(file)} />
      )}
      {isOpen && status !== "deleted" && (
        <a
          class="icon-button wide-only"
          href={hrefOf({ document: path })}
          aria-label="Open the whole file"
          title="Open the whole file"
        >
          <Icon name="open" />
        </a>
      )}
      <label class="viewed">
        <input type="checkbox" checked={viewed} onChange={() => setViewed(file, !viewed)} /> Viewed
      </label>
    </header>
  );
}

export function Stat({ added, removed }: Pick<ChangedFile, "added" | "removed">): VNode {
  return (
    <span class="stat">
      {added > 0 && <span class="plus">+{added}</span>} {removed > 0 && <span class="minus">−{removed}</span>}
    </span>
  );
}

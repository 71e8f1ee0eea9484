import type { VNode } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import type { Changes } from "../../../server/changes.ts";
import { firstIndex } from "../../../text/offsets.ts";
import { topOfView } from "../../passage/arrange.ts";
import { app } from "../../state/app.ts";
import { matchingFiles, review } from "../../state/review.ts";
import { useStore } from "../../state/store.ts";
import { Empty } from "../empty.tsx";
import { FileSection } from "./file-section.tsx";
import { Standing } from "./standing.tsx";

/** Every changed file, in one scroll. */
export function ChangesPage({ changes }: { changes: Changes }): VNode {
  const query = useStore(review, (state) => state.query);
  const sections = useMemo(
    () => matchingFiles(changes.files, query).map((file) => <FileSection key={file.path} file={file} />),
    [changes.files, query],
  );
  useLayoutEffect(publishHeightOfBars, []);
  useLayoutEffect(followCurrentFile, []);
  return (
    <div class="changes">
      <Standing changes={changes} />
      {sections}
      {sections.length === 0 && <Nothing changes={changes} />}
    </div>
  );
}

function Nothing({ changes: { files, since, base, head } }: { changes: Changes }): VNode {
  if (files.length > 0)
    return <Empty title="No file matches">Change or clear the filter above the list of files.</Empty>;
  if (since) return <Empty title="Nothing new">The change is as it was when you last reviewed it.</Empty>;
  return (
    <Empty title="No changes">
      {head?.name ?? "The work tree"} is the same as {base.name}.
    </Empty>
  );
}

/** File headers stick below the bars. The height is set on `.changes` alone: setting it restyles every descendant. */
function publishHeightOfBars(): () => void {
  const [bars, changes] = [".bars", ".changes"].map((selector) => document.querySelector<HTMLElement>(selector));
  const observer = new ResizeObserver(() => changes?.style.setProperty("--bars", `${bars?.offsetHeight}px`));
  if (bars) observer.observe(bars);
  return () => observer.disconnect();
}

function followCurrentFile(): () => void {
  const update = (): void => {
    const ceiling = topOfView();
    const sections = document.querySelectorAll<HTMLElement>(".file");
    const index = firstIndex(
      sections.length,
      (index) => (sections[index]?.getBoundingClientRect().bottom ?? 0) > ceiling - 8,
    );
    const current = sections[index]?.dataset.path;
    if (current === review.state.current || app.state.route.view !== "changes") return;
    review.set({ current });
    queueMicrotask(() => keepInList(document.querySelector(".tree [aria-current]")));
  };
  addEventListener("scroll", update, { passive: true });
  update();
  return () => removeEventListener("scroll", update);
}

/** Unlike `scrollIntoView`, this never moves the page. */
function keepInList(entry: Element | null): void {
  const list = entry?.closest(".listing");
  if (!entry || !list) return;
  const [inner, outer] = [entry.getBoundingClientRect(), list.getBoundingClientRect()];
  list.scrollBy(
    0,
    Math.min(0, inner.top - outer.top - inner.height) + Math.max(0, inner.bottom - outer.bottom + inner.height),
  );
}

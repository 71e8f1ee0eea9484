import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { ChangedFile } from "../../../server/changes.ts";
import type { FileChange } from "../../../server/file-change.ts";
import { imageTypeOf } from "../../../server/image-types.ts";
import { renderChange } from "../../render/change.ts";
import { imageUrl } from "../../state/api.ts";
import { app } from "../../state/app.ts";
import { loadWantedFiles } from "../../state/load.ts";
import { wantedFiles } from "../../state/load-files.ts";
import { marks } from "../../state/marks.ts";
import { isOpen, review, showAsSource, threadsOn } from "../../state/review.ts";
import { useStore } from "../../state/store.ts";
import { Sheet } from "../sheet.tsx";
import { FileHead } from "./file-head.tsx";

const ROW_PIXELS = 21;
const DIRECTION_CONTROLS = /[\u202a-\u202e\u2066-\u2069]/;

const onNearness = new WeakMap<Element, (isNear: boolean) => void>();
const nearness = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) onNearness.get(target)?.(isIntersecting);
  },
  { rootMargin: "100% 0px 200%" },
);

/** A file's text is read and built when it comes near the window. Until then it takes about the room that it will need. */
export function FileSection({ file }: { file: ChangedFile }): VNode {
  const { path } = file;
  const section = useRef<HTMLElement>(null);
  const [isNear, setNear] = useState(false);
  useStore(marks.viewed, () => isOpen(file));
  const [isShown, change] = useStore(review, ({ contents }) => [isOpen(file), contents.get(path)] as const);
  useLayoutEffect(() => {
    const own = section.current as HTMLElement;
    onNearness.set(own, setNear);
    nearness.observe(own);
    return () => nearness.unobserve(own);
  }, []);
  useLayoutEffect(() => {
    if (!isNear || !isShown) return undefined;
    wantedFiles.add(path);
    void loadWantedFiles();
    return () => void wantedFiles.delete(path);
  }, [isNear, isShown]);
  const guess = isShown ? Math.max(2, file.rows) * ROW_PIXELS : 0;
  return (
    <section
      ref={section}
      class={isNear ? "file" : "file far"}
      style={{ "--guess": `${guess}px` }}
      data-path={path}
      tabIndex={-1}
    >
      <FileHead file={file} isOpen={isShown} isTracked={change?.tracked !== undefined} />
      {isShown && change && <FileBody file={file} change={change} isNear={isNear} />}
      {isShown && !change && <div class="loading" />}
    </section>
  );
}

function FileBody({ file, change, isNear }: { file: ChangedFile; change: FileChange; isNear: boolean }): VNode {
  const { path, tracked, edits, reason } = change;
  // A switch to split view or to source rebuilds a file only once it is near the window.
  const settings = useRef(review.state);
  const [asSource, isSplit, ignoreSpace] = useStore(review, (latest) => {
    if (isNear) settings.current = latest;
    const { asSource, isSplit, ignoreSpace } = settings.current;
    return !tracked || (asSource.get(path) ?? tracked.prefersSource)
      ? [true, isSplit, ignoreSpace]
      : [false, false, false];
  });
  const hasText = !reason && (edits.length > 0 || change.source !== "");
  const rendering = useMemo(
    () => (hasText ? renderChange(change, { asSource, isSplit, ignoreSpace }) : undefined),
    [change, asSource, isSplit, ignoreSpace],
  );
  const threads = useStore(app, ({ changes }) => threadsOn(changes, path));
  const open = useMemo(() => ({ path, rendering, threads }), [rendering, threads]);
  const turnsText = useMemo(() => !tracked && DIRECTION_CONTROLS.test(change.source), [change]);
  const unshown = asSource ? 0 : (tracked?.unshown ?? 0);
  return (
    <Sheet open={open} kind="change">
      {file.conflicted && (
        <p class="note">The base changed the lines that you reviewed, so the old side has both versions.</p>
      )}
      {turnsText && (
        <p class="note">
          This file has characters that change the direction of text, so its code may not run in the order that it
          shows.
        </p>
      )}
      {unshown > 0 && (
        <p class="note plain">
          {change.whole ? "Part of this file does" : unshown === 1 ? "One edit does" : `${unshown} edits do`} not show
          when rendered.{" "}
          <button type="button" class="link-button" onClick={() => showAsSource(path)}>
            Show the source
          </button>
        </p>
      )}
      {imageTypeOf(path) ? (
        <Pictures file={file} />
      ) : (
        edits.length === 0 && <p class="no-lines">{withoutEdits(file, change)}</p>
      )}
    </Sheet>
  );
}

function withoutEdits({ status }: ChangedFile, { reason, whole }: FileChange): string {
  if (reason) return `This file ${reason}.`;
  if (whole) return "This file is empty.";
  return status === "renamed" ? "Renamed, with the same text." : "Only its mode or its encoding changed.";
}

function Pictures({ file: { path, oldPath, status, version } }: { file: ChangedFile }): VNode {
  const { base, head, since } = app.state.changes ?? {};
  return (
    <div class="pictures changed">
      {status !== "added" && <Picture side="Before" src={imageUrl(oldPath, since?.commit ?? base?.commit)} />}
      {status !== "deleted" && <Picture side="After" src={imageUrl(path, head?.commit, version)} />}
    </div>
  );
}

function Picture({ side, src }: { side: "Before" | "After"; src: string }): VNode {
  const [size, setSize] = useState("");
  return (
    <figure class={side.toLowerCase()}>
      <figcaption>
        {side} <span class="quiet">{size}</span>
      </figcaption>
      <img
        src={src}
        alt={side}
        onLoad={({ currentTarget: { naturalWidth, naturalHeight } }) => setSize(`${naturalWidth} × ${naturalHeight}`)}
      />
    </figure>
  );
}

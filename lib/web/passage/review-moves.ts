import type { ChangedFile } from "../../server/changes.ts";
import { closest } from "../render/dom.ts";
import { activate, app, shownThreads } from "../state/app.ts";
import { loadWantedFiles } from "../state/load.ts";
import { wantedFiles } from "../state/load-files.ts";
import { marks } from "../state/marks.ts";
import { isOpen, listedFiles, review, setOpen, threadsOn, viewedMark } from "../state/review.ts";
import { startComment } from "../state/writing.ts";
import { topOfView } from "./arrange.ts";

/** Where a change comes to rest, below the bars: its context shows above it. */
const READING_LINE = 96;

/** Preact draws in a microtask that is queued by the time that state has been set. */
export function drawn(): Promise<void> {
  return new Promise(queueMicrotask);
}

export function sectionOf(path: string | undefined): HTMLElement | null {
  return document.querySelector(`.file[data-path="${CSS.escape(path ?? "")}"]`);
}

export function currentFile(): ChangedFile | undefined {
  const files = listedFiles();
  return files.find(({ path }) => path === review.state.current) ?? files[0];
}

async function load(file: ChangedFile): Promise<void> {
  if (isOpen(file)) wantedFiles.add(file.path);
  await loadWantedFiles();
  await drawn();
}

/** Brings a file's head to the top of the window. */
export async function showFile(path: string, { opening = false } = {}): Promise<void> {
  if (!listedFiles().some((file) => file.path === path)) review.set({ query: "" });
  if (opening) setOpen(path, true);
  review.set({ current: path });
  await drawn();
  const section = sectionOf(path);
  if (!section) return;
  const head = section.querySelector<HTMLElement>(".file-head")?.offsetHeight ?? 0;
  scrollBy(0, section.getBoundingClientRect().top - topOfView() + head);
  section.focus({ preventScroll: true });
}

/** Brings a card to the front. In the changes, its file may first have to be opened and read. */
export async function goToCard(key: string): Promise<void> {
  const path = shownThreads().find(({ comment }) => comment.id === key)?.comment.documentId;
  const file = app.state.route.view === "changes" && app.state.changes?.files.find((each) => each.path === path);
  app.set({ afloat: undefined });
  if (file && !(isOpen(file) && sectionOf(path)?.querySelector(".page"))) {
    app.set({ active: key, reveal: undefined });
    await showFile(file.path, { opening: true });
    await load(file);
    if (app.state.active !== key) return;
  }
  activate(key, { focus: true });
}

export async function stepFile(by: 1 | -1): Promise<void> {
  const [files, current] = [listedFiles(), currentFile()];
  const next = current && (files[files.indexOf(current) + by] ?? current);
  if (next) await showFile(next.path);
}

export async function commentOnFile(file: ChangedFile): Promise<void> {
  setOpen(file.path, true);
  if (!review.state.contents.has(file.path)) await load(file);
  startComment(file.path, { type: "document" });
}

/** Marks a file viewed and closes it, or the reverse. Its head stays in view. */
export async function setViewed(file: ChangedFile, isViewed: boolean): Promise<void> {
  marks.viewed.change([viewedMark(file)], isViewed);
  await toggleFile(file, !isViewed);
}

export async function toggleFile({ path }: ChangedFile, isWanted: boolean): Promise<void> {
  const { changes, active } = app.state;
  if (threadsOn(changes, path).some(({ comment }) => comment.id === active)) app.set({ active: undefined });
  const isAbove = (sectionOf(path)?.getBoundingClientRect().top ?? 0) < topOfView() - READING_LINE;
  setOpen(path, isWanted);
  if (isAbove) await showFile(path);
}

const CHANGED =
  ".diff:not(.split) .row:not(.same), .pair:not(.same), .touched, .tracked[class*=all-], .pictures.changed";

/** Scrolls to the first row or block of the next run of changed ones, in this file or another. */
export async function stepChange(by: 1 | -1): Promise<void> {
  const files = listedFiles();
  const start = files.indexOf(currentFile() as ChangedFile);
  // The reading line may already be in the next file.
  const ahead = by > 0 ? files.slice(Math.max(0, start)) : files.slice(0, start + 2).reverse();
  for (const file of ahead.filter(isOpen)) {
    await load(file);
    const changed = [...(sectionOf(file.path)?.querySelectorAll(CHANGED) ?? [])];
    const firsts = changed.filter((element) => {
      const previous =
        element.previousElementSibling ?? closest(element, ".part")?.previousElementSibling?.lastElementChild;
      return !previous?.matches(CHANGED);
    });
    const distanceTo = (element: Element): number => element.getBoundingClientRect().top - topOfView() - READING_LINE;
    const next = (by > 0 ? firsts : firsts.reverse()).find((element) => by * distanceTo(element) > 2);
    if (!next) continue;
    scrollBy(0, distanceTo(next));
    next.animate({ outline: ["2px solid var(--accent)", "2px solid transparent"] }, 900);
    return;
  }
}

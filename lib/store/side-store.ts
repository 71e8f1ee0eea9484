// What a clone keeps of the side layout. It is data, so it lies outside `margin/`, and linked worktrees share it.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { readTextIfPresent, replaceFile, syncFolder } from "./files.ts";
import { LAYOUTS } from "./setup-files.ts";

export const SIDE_STORE = "margin-side";

/** The root of the unsent logs, which lie under `.comments/` there as they would in a work tree. */
export function sideStore({ commonDir }: { commonDir: string }): string {
  return join(commonDir, SIDE_STORE);
}

/** Whether the clone is in the side layout. Undefined if it has never been in it. */
export function readSideChoice(store: string): boolean | undefined {
  const text = readTextIfPresent(join(store, "state"));
  return text === undefined ? undefined : text.trim() !== "off";
}

export function saveSideChoice(store: string, isOn: boolean): void {
  if (readSideChoice(store) === isOn) return;
  mkdirSync(store, { recursive: true });
  syncFolder(join(store, ".."));
  replaceFile(join(store, "state"), isOn ? "on\n" : "off\n");
}

/** `side` is a clone's choice, and no work tree's config names it. */
export const ALL_LAYOUTS = [...LAYOUTS, "side"] as const;
export type AnyLayout = (typeof ALL_LAYOUTS)[number];

import { DocumentText } from "../../anchor/document/document-text.ts";
import type { FileChange } from "../../server/file-change.ts";
import { type DiffOptions, renderDiff } from "./diff.ts";
import { emptyProse } from "./prose.ts";
import type { Rendering } from "./rendering.ts";
import { TextMap } from "./text-map.ts";
import { renderTracked } from "./tracked.ts";

export function renderChange(change: FileChange, options: DiffOptions & { asSource: boolean }): Rendering {
  const { path, base, edits, tracked, whole } = change;
  const [text, oldText] = [
    new DocumentText(path, change.source, change.blob),
    new DocumentText(path, change.oldSource, ""),
  ];
  if (tracked && !options.asSource) {
    const prose = { ...emptyProse(path), base };
    const old = { text: oldText, map: prose.oldMap, base };
    return { text, old, map: prose.map, isProse: true, outline: [], ...renderTracked(prose, tracked.markup, whole) };
  }
  const now = { text, tokens: change.tokens, map: new TextMap() };
  const old = { text: oldText, tokens: change.oldTokens, map: new TextMap(), base };
  return { text, old, map: now.map, isProse: false, outline: [], ...renderDiff({ old, now }, edits, options) };
}

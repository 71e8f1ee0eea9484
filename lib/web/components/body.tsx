import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { loadTokenizer, type Tokenize } from "../render/code-text.ts";
import { element } from "../render/dom.ts";
import { renderMarkdown } from "../render/markdown.ts";

/** Most comments are a sentence or two with no markup, and need no parser. */
const PLAIN = /^\p{L}(?:[\p{L}\p{N} ,;!?'"’()-]|[.:](?= |$))*$/u;
const FOLD_PAST = { characters: 500, lines: 10 };

/** A comment's text as Markdown. A long one is folded. */
export function Body({ text, path }: { text: string; path: string }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const [isUnfolded, setUnfolded] = useState(false);
  const isLong = text.length > FOLD_PAST.characters || text.split("\n").length > FOLD_PAST.lines;
  useLayoutEffect(() => {
    let isCurrent = true;
    const show = (tokenize?: Tokenize): unknown =>
      isCurrent && holder.current?.replaceChildren(render(text, path, tokenize));
    show();
    if (/```\w/.test(text)) void loadTokenizer().then(show);
    return () => {
      isCurrent = false;
    };
  }, [text, path]);
  return (
    <>
      <div ref={holder} class={isLong && !isUnfolded ? "body folded" : "body"} />
      {isLong && (
        <button type="button" class="link-button" aria-expanded={isUnfolded} onClick={() => setUnfolded(!isUnfolded)}>
          {isUnfolded ? "Show less" : "Show more"}
        </button>
      )}
    </>
  );
}

function render(text: string, path: string, tokenize?: Tokenize): HTMLElement {
  const asWritten = (): HTMLElement => element("div", { class: "prose" }, element("p", {}, text));
  if (!isShortAndPlain(text))
    try {
      // Without the blank line, a comment that begins with a rule could pass for front matter, which does not show.
      return renderMarkdown(`\n${text.replaceAll("\r\n", "\n")}`, { path, tokenize }).element;
    } catch {
      // Markdown that is past a limit still shows.
    }
  return asWritten();
}

function isShortAndPlain(text: string): boolean {
  return text.length <= FOLD_PAST.characters && PLAIN.test(text);
}

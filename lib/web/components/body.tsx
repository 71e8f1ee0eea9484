import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Tokenize } from "../../markdown/markup/tokens.ts";
import { commentMarkup } from "../render/comment-markup.ts";
import { buildProse } from "../render/prose.ts";
import { loadTokenizer } from "../render/tokenizer.ts";

const FOLD_PAST = { characters: 500, lines: 10 };

/** A comment's text as Markdown. A long one is folded. */
export function Body({ text, path }: { text: string; path: string }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const [isUnfolded, setUnfolded] = useState(false);
  const isLong = text.length > FOLD_PAST.characters || text.split("\n").length > FOLD_PAST.lines;
  useLayoutEffect(() => {
    let isCurrent = true;
    const show = (tokenize?: Tokenize): unknown =>
      isCurrent && holder.current?.replaceChildren(buildProse(commentMarkup(text, tokenize), path).element);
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

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { compareWords, type Run } from "../../text/compare.ts";

interface Props {
  before: string;
  after: string;
  isCode: boolean;
}

/** Two versions of a passage, one above the other, with the words that differ marked. */
export function WordDiff({ before, after, isCode }: Props): VNode {
  const runs = useRuns(before, after);
  return (
    <dl class={isCode ? "word-diff source" : "word-diff"}>
      {(["before", "after"] as const).map(
        (side) =>
          (side === "before" ? before : after) !== "" && (
            <div key={side} class={side}>
              <dt>{side === "before" ? "−" : "+"}</dt>
              <dd dir="auto">{runs.map((run, index) => (run.isKept ? shorten(runs, index) : marked(run, side)))}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** The same in one passage, like tracked changes. */
export function InlineDiff({ before, after, isCode }: Props): VNode {
  const runs = useRuns(before, after);
  return (
    <blockquote class={isCode ? "quote edited source" : "quote edited"} dir="auto">
      {runs.map((run, index) => (run.isKept ? shorten(runs, index) : [marked(run, "before"), marked(run, "after")]))}
    </blockquote>
  );
}

function useRuns(before: string, after: string): Run<string>[] {
  return useMemo(() => compareWords(before, after), [before, after]);
}

function marked(run: Run<string>, side: "before" | "after"): VNode | false {
  const text = run[side].join("");
  return text !== "" && (side === "before" ? <del>{text}</del> : <ins>{text}</ins>);
}

/** In words and the spaces between them. */
const CONTEXT = 10;

/** A long stretch that did not change would push what did out of sight. */
function shorten(runs: readonly Run<string>[], index: number): string {
  const words = runs[index]?.after ?? [];
  const [head, tail] = [index > 0 ? CONTEXT : 0, index < runs.length - 1 ? CONTEXT : 0];
  if (runs.length === 1 || words.length <= head + tail + CONTEXT) return words.join("");
  return `${words.slice(0, head).join("")}${head && tail ? " … " : "…"}${words.slice(words.length - tail).join("")}`;
}

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { SearchHit } from "../../core/operations/search.ts";
import { creditOf } from "../../core/results/comment.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { call } from "../state/api.ts";
import { hrefOf, routeToThread } from "../state/route.ts";
import { CloseButton, Dialog } from "./dialog.tsx";
import { Icon } from "./icon.tsx";
import { moveFocus } from "./move-focus.ts";
import { PathName } from "./path-name.tsx";
import { useAnswer } from "./use-answer.ts";

const MOST_HITS = 50;
const TYPING_PAUSE_MS = 80;

export function Search(): VNode {
  const [query, setQuery] = useState("");
  const words = query.trim();
  const { hits, problem } = useAnswer(words !== "" && (() => search(words)), [words], TYPING_PAUSE_MS) ?? {};
  const note = problem ?? noteOn(hits);
  return (
    <Dialog label="Search comments">
      <search onKeyDown={(event) => moveFocus(event, "input, a")}>
        <div class="dialog-title">
          <Icon name="search" />
          <input
            aria-label="Search comments"
            placeholder="Search comments"
            value={query}
            onInput={(event) => setQuery(event.currentTarget.value)}
          />
          <CloseButton />
        </div>
        <div class="results">
          {hits?.map((hit) => (
            <Result key={hit.id} hit={hit} />
          ))}
          {note && (
            <p class="quiet" role="status">
              {note}
            </p>
          )}
        </div>
      </search>
    </Dialog>
  );
}

function search(query: string): Promise<{ hits?: SearchHit[]; problem?: string }> {
  return call<SearchHit[]>("search", { query, limit: MOST_HITS }).then(
    (hits) => ({ hits }),
    (error: Error) => ({ problem: error.message }),
  );
}

function noteOn(hits: SearchHit[] | undefined): string | undefined {
  if (!hits) return "Comments, replies, quoted text and memories. Put a phrase in quotation marks.";
  if (hits.length === 0)
    return "No comment on this branch has all these words. To find a file by its name, press Esc and then t.";
  return hits.length === MOST_HITS ? `These are the best ${MOST_HITS}. Add a word to find others.` : undefined;
}

function Result({ hit: { comment, excerpt, highlights } }: { hit: SearchHit }): VNode {
  const text = (
    <p>
      {highlights.flatMap(({ start, end }, index) => [
        excerpt.slice(highlights[index - 1]?.end ?? 0, start),
        <mark key={start}>{excerpt.slice(start, end)}</mark>,
      ])}
      {excerpt.slice(highlights.at(-1)?.end)}
    </p>
  );
  // A memory has no place on the page to go to.
  if (!comment)
    return (
      <div class="result">
        <div class="head">
          <span class="path">Memory</span>
        </div>
        {text}
      </div>
    );
  const { documentId, status } = comment;
  return (
    <a class="result" href={hrefOf(routeToThread(comment))}>
      <div class="head">
        <PathName path={documentId === WHOLE_BRANCH ? "The branch as a whole" : documentId} />
        {status !== "open" && <span class={`badge ${status}`}>{status}</span>}
        <bdi class="quiet">{creditOf(comment)}</bdi>
      </div>
      {text}
    </a>
  );
}

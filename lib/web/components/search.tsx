import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { SearchHit } from "../../core/operations/search.ts";
import { creditOf } from "../../core/results/comment.ts";
import { call } from "../state/api.ts";
import { app } from "../state/app.ts";
import { hrefOf, routeToThread } from "../state/route.ts";
import { Dialog } from "./dialog.tsx";
import { Icon, IconButton } from "./icon.tsx";
import { moveFocus } from "./move-focus.ts";
import { PathName } from "./path-name.tsx";

const MOST_HITS = 50;
const TYPING_PAUSE_MS = 80;

export function Search(): VNode {
  const [query, setQuery] = useState("");
  const { hits, problem } = useHits(query.trim());
  return (
    <Dialog label="Search comments">
      <search onKeyDown={(event) => moveFocus(event, "input, .result")}>
        <div class="dialog-title">
          <Icon name="search" />
          <input
            aria-label="Search comments"
            placeholder="Search comments"
            value={query}
            onInput={(event) => setQuery(event.currentTarget.value)}
          />
          <IconButton icon="close" label="Close" onClick={() => app.set({ overlay: undefined })} />
        </div>
        <div class="results">
          {hits?.map((hit) => (
            <Result key={hit.id} hit={hit} />
          ))}
          {!hits?.length && (
            <p class="quiet" role="status">
              {problem ??
                (hits
                  ? "Nothing matches."
                  : "Comments, replies and quoted text in every document. Put a phrase in quotation marks.")}
            </p>
          )}
        </div>
      </search>
    </Dialog>
  );
}

function useHits(query: string): { hits?: SearchHit[]; problem?: string } {
  const [found, setFound] = useState<ReturnType<typeof useHits>>({});
  useEffect(() => {
    let isCurrent = true;
    const search = async (): Promise<void> => {
      const outcome = await call<SearchHit[]>("search", { query, limit: MOST_HITS }).then(
        (hits) => ({ hits: hits.filter(({ comment }) => comment) }),
        (error: Error) => ({ problem: error.message }),
      );
      if (isCurrent) setFound(outcome);
    };
    const timer = setTimeout(query === "" ? () => setFound({}) : search, TYPING_PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [query]);
  return found;
}

function Result({ hit: { comment, excerpt, highlights } }: { hit: SearchHit }): VNode | null {
  if (!comment) return null;
  const { documentId, status } = comment;
  return (
    <a class="result" href={hrefOf(routeToThread(comment))}>
      <div class="head">
        <PathName path={documentId} />
        {status !== "open" && <span class={`badge ${status}`}>{status}</span>}
        <bdi class="quiet">{creditOf(comment)}</bdi>
      </div>
      <p>
        {highlights.flatMap(({ start, end }, index) => [
          excerpt.slice(highlights[index - 1]?.end ?? 0, start),
          <mark key={start}>{excerpt.slice(start, end)}</mark>,
        ])}
        {excerpt.slice(highlights.at(-1)?.end)}
      </p>
    </a>
  );
}

import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { CommitLine } from "../../../core/review/overview.ts";
import { read } from "../../state/api.ts";
import { app, shownThreads } from "../../state/app.ts";
import { marks, newMessages } from "../../state/marks.ts";
import { navigate, switchView } from "../../state/navigate.ts";
import { review, togglePreference } from "../../state/review.ts";
import { useStore } from "../../state/store.ts";
import { ThreadFilter } from "../filter-bar.tsx";
import { Segments } from "../segments.tsx";

export function ReviewBar(): VNode {
  const [view, threads] = useStore(app, (state) => [state.route.view, shownThreads(state), state.overview] as const);
  const fresh = useStore(marks.read, () => threads.filter((thread) => newMessages(thread).length > 0).length);
  const [isSplit, ignoreSpace] = useStore(review, (state) => [state.isSplit, state.ignoreSpace]);
  const conversation = <>Conversation {fresh > 0 && <span class="tally fresh">{fresh} new</span>}</>;
  return (
    <div class="filter-bar">
      <Segments
        label="Part of the review"
        choices={[
          ["Files", view === "changes", () => switchView("changes")],
          [conversation, view === "threads", () => switchView("threads")],
        ]}
      />
      {view === "changes" && (
        <>
          <RangeChoice />
          <Segments
            label="Layout"
            class="wide-only"
            choices={[
              ["Unified", !isSplit, () => isSplit && togglePreference("isSplit")],
              ["Split", isSplit, () => isSplit || togglePreference("isSplit")],
            ]}
          />
          <label class="switch wide-only">
            <input type="checkbox" checked={ignoreSpace} onChange={() => togglePreference("ignoreSpace")} /> Hide white
            space
          </label>
        </>
      )}
      <span class="spacer" />
      <ThreadFilter threads={threads} isBrief={view === "changes"} />
    </div>
  );
}

function RangeChoice(): VNode {
  const [{ ref, base, commit, since }, fingerprint] = useStore(
    app,
    ({ route, changes }) => [route, changes?.fingerprint] as const,
  );
  const [commits, setCommits] = useState<CommitLine[]>([]);
  // If this fails, so has the reading of the change, which says why.
  useEffect(
    () => void (fingerprint && read<CommitLine[]>("commits", { base }).then(setCommits, () => {})),
    [ref, base, fingerprint],
  );
  const choose = (value: string): Promise<void> =>
    navigate({ view: "changes", base, ...(value === "since" ? { since: "review" } : { commit: value }) });
  return (
    <select
      class={commit || since ? "range chosen" : "range"}
      aria-label="What to compare"
      value={since ? "since" : (commit ?? "")}
      onChange={({ currentTarget }) => {
        // After a choice by mouse, the next keys are shortcuts, and must not pick another option.
        if (!currentTarget.matches(":focus-visible")) currentTarget.blur();
        void choose(currentTarget.value);
      }}
    >
      <option value="">The whole change</option>
      <option value="since">Since my last review</option>
      <optgroup label="One commit">
        {commit && !commits.some(({ id }) => id === commit) && <option value={commit}>{commit.slice(0, 7)}</option>}
        {commits.map(({ id, subject }) => (
          <option key={id} value={id}>
            {id.slice(0, 7)} {subject}
          </option>
        ))}
      </optgroup>
    </select>
  );
}

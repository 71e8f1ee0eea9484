import type { VNode } from "preact";
import type { Conversation } from "../../core/results/comment.ts";
import { app, type OpenDocument, useMayWrite } from "../state/app.ts";
import { type Filter, messagesOf, passes, TAB_NAMES, type Tab } from "../state/filter.ts";
import { switchView } from "../state/navigate.ts";
import { useStore } from "../state/store.ts";
import { startComment } from "../state/writing.ts";
import { Icon } from "./icon.tsx";
import { Segments, ViewSwitch } from "./segments.tsx";

export function FilterBar({ open: { path, threads, rendering } }: { open: OpenDocument }): VNode {
  const mayWrite = useMayWrite();
  const asSource = useStore(app, ({ route }) => route.view === "source");
  return (
    <div class="filter-bar">
      {rendering?.text.isMarkdown && (
        <ViewSwitch asSource={asSource} onChange={(isWanted) => switchView(isWanted ? "source" : undefined)} />
      )}
      <button
        type="button"
        class="button plain whole"
        aria-label="Comment on the document"
        disabled={!mayWrite}
        onClick={() => startComment(path, { type: "document" })}
      >
        <Icon name="comment" /> <span class="wide-only">Comment on the document</span>
      </button>
      <ThreadFilter threads={threads} />
    </div>
  );
}

/** With `isBrief`, an author or a tag shows only while it is chosen. */
export function ThreadFilter({ threads, isBrief }: { threads: readonly Conversation[]; isBrief?: boolean }): VNode {
  const filter = useStore(app, (state) => state.filter);
  const change = (part: Partial<Filter>): void => app.set({ filter: { ...filter, ...part }, active: undefined });
  const messages = isBrief ? [] : threads.flatMap(messagesOf).filter(({ placeholder }) => !placeholder);
  const authors = new Map(messages.map(({ author }) => [author.id, author.name]));
  const tags = new Map(messages.flatMap((message) => message.tags.map((tag) => [tag, tag])));
  const nameOf = (tab: Tab): VNode => {
    const count = threads.filter((thread) => passes(thread, { ...filter, tab })).length;
    return (
      <>
        {tab} {count > 0 && <span class={tab === "Orphaned" ? "tally warning" : "tally"}>{count}</span>}
      </>
    );
  };
  return (
    <>
      <Choice
        label="Author"
        any="Anyone"
        options={authors}
        value={filter.author}
        onChange={(author) => change({ author })}
      />
      <Choice label="Tag" any="Any tag" options={tags} value={filter.tag} onChange={(tag) => change({ tag })} />
      <Segments
        label="Threads to show"
        class="tabs"
        choices={TAB_NAMES.map((tab) => [nameOf(tab), tab === filter.tab, () => change({ tab })])}
      />
    </>
  );
}

interface ChoiceProps {
  label: string;
  any: string;
  options: ReadonlyMap<string, string>;
  value: string;
  onChange(value: string): void;
}

function Choice({ label, any, options, value, onChange }: ChoiceProps): VNode | null {
  if (options.size === 0 && value === "") return null;
  // What was chosen in another document must still show, or threads would be missing for no visible reason.
  const all = new Map([["", any], [value, value || any], ...[...options].sort()]);
  return (
    <select
      aria-label={label}
      class={value ? "chosen" : undefined}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value)}
    >
      {[...all].map(([key, name]) => (
        <option key={key} value={key}>
          {name}
        </option>
      ))}
    </select>
  );
}

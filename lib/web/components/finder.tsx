import type { ComponentChildren, VNode } from "preact";
import { Icon } from "./icon.tsx";
import { moveFocus } from "./move-focus.ts";

interface Props {
  /** What is listed. */
  label: string;
  prompt: string;
  query: string;
  onQuery(query: string): void;
  children: ComponentChildren;
}

/** The sidebar's list of files, with the box that filters it. */
export function Finder({ label, prompt, query, onQuery, children }: Props): VNode {
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLElement }): void => {
    if (event.key === "Escape") onQuery("");
    moveFocus(event, "input, .entry");
  };
  return (
    <search class="documents" aria-label={label} onKeyDown={onKeyDown}>
      <label class="finder">
        <Icon name="search" />
        <input
          aria-label={prompt}
          placeholder={prompt}
          value={query}
          onInput={(event) => onQuery(event.currentTarget.value)}
        />
        <kbd>t</kbd>
      </label>
      {children}
    </search>
  );
}

import type { VNode } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Mentionable } from "../../core/review/overview.ts";
import { read } from "../state/api.ts";
import { Store, useStore } from "../state/store.ts";

interface Props {
  label: string;
  placeholder: string;
  value: string;
  readOnly: boolean;
  onChange(value: string): void;
}

const MOST_OFFERED = 6;
const BEGUN_MENTION = /(?<![\p{L}\p{N}@/\\`])@([\p{L}\p{N}\p{M}_.+-]*)$/u;

const known = new Store<{ people: Mentionable[] }>({ people: [] });

/** A field for Markdown that completes `@names`. */
export function WritingField({ label, placeholder, value, readOnly, onChange }: Props): VNode {
  const field = useRef<HTMLTextAreaElement>(null);
  const id = useId();
  const people = useStore(known, (state) => state.people);
  const [typed, setTyped] = useState<string>();
  const [chosen, choose] = useState(0);
  const fits = ({ handle, name }: Mentionable): boolean =>
    [handle, ...name.split(" ")].some((word) => word.toLowerCase().startsWith(typed?.toLowerCase() ?? ""));
  const offered = typed === undefined ? [] : people.filter(fits).slice(0, MOST_OFFERED);

  useLayoutEffect(() => document.getElementById(id)?.scrollIntoView({ block: "nearest" }), [offered.length > 0]);

  const begunAtCaret = (): string | undefined =>
    BEGUN_MENTION.exec(field.current?.value.slice(0, field.current.selectionStart).slice(-100) ?? "")?.[1];
  const onInput = (): void => {
    const begun = begunAtCaret();
    // Without the names, a mention can still be typed in full.
    if (begun !== undefined && typed === undefined)
      read<Mentionable[]>("people").then(
        (people) => known.set({ people }),
        () => {},
      );
    setTyped(begun);
    choose(0);
    onChange(field.current?.value ?? "");
  };
  const complete = ({ handle }: Mentionable): void => {
    const [own, begun] = [field.current, begunAtCaret()];
    if (own && begun !== undefined)
      own.setRangeText(`${handle} `, own.selectionStart - begun.length, own.selectionStart, "end");
    onInput();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [{ key }, person] = [event, offered[chosen]];
    if (!person || event.isComposing || event.ctrlKey || event.metaKey) return;
    if (key === "ArrowDown" || key === "ArrowUp")
      choose((chosen + (key === "ArrowUp" ? offered.length - 1 : 1)) % offered.length);
    else if (key === "Enter" || key === "Tab") complete(person);
    else {
      if (["Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) setTyped(undefined);
      if (key !== "Escape") return;
    }
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div>
      <textarea
        ref={field}
        dir="auto"
        aria-label={label}
        aria-autocomplete="list"
        aria-controls={offered.length > 0 ? id : undefined}
        aria-activedescendant={offered.length > 0 ? `${id}-${chosen}` : undefined}
        placeholder={placeholder}
        value={value}
        readOnly={readOnly}
        onInput={onInput}
        onKeyDown={onKeyDown}
        onBlur={() => setTyped(undefined)}
      />
      {offered.length > 0 && (
        <div id={id} class="people" role="listbox" aria-label="People" onMouseDown={(event) => event.preventDefault()}>
          {offered.map((person, index) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents: the field has the keys.
            <div
              key={person.handle}
              id={`${id}-${index}`}
              role="option"
              tabIndex={-1}
              aria-selected={index === chosen}
              onClick={() => complete(person)}
            >
              <bdi>{person.name}</bdi> <span class="quiet">@{person.handle}</span>
            </div>
          ))}
        </div>
      )}
    </div>
  );
}

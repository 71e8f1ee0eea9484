import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Icon, type IconName } from "./icon.tsx";
import { moveFocus } from "./move-focus.ts";

export type MenuItem = [icon: IconName, label: string, act: () => unknown];

/** The actions that are too seldom needed to have a button each. */
export function Menu({ items }: { items: readonly (MenuItem | false)[] }): VNode {
  const [isOpen, setOpen] = useState(false);
  const [button, list] = [useRef<HTMLButtonElement>(null), useRef<HTMLDivElement>(null)];
  useLayoutEffect(() => {
    const [from, menu] = [button.current?.getBoundingClientRect(), list.current];
    if (!from || !menu) return;
    menu.showPopover();
    const top = from.bottom + menu.offsetHeight + 8 < innerHeight ? from.bottom + 4 : from.top - menu.offsetHeight - 4;
    Object.assign(menu.style, { top: `${top + scrollY}px`, left: `${Math.max(8, from.right - menu.offsetWidth)}px` });
    menu.querySelector("button")?.focus({ preventScroll: true });
  }, [isOpen]);
  const close = (): void => {
    setOpen(false);
    button.current?.focus({ preventScroll: true });
  };
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLElement }): void => {
    event.stopPropagation();
    if (event.key === "Escape") close();
    else moveFocus(event, "button");
  };
  return (
    <>
      <button
        ref={button}
        type="button"
        class="icon-button more"
        aria-label="More actions"
        title="More actions"
        aria-expanded={isOpen}
        onMouseDown={(event) => isOpen && event.preventDefault()}
        onClick={() => (isOpen ? close() : setOpen(true))}
      >
        <Icon name="more" />
      </button>
      {isOpen && (
        // biome-ignore lint/a11y/noStaticElementInteractions: the keys come from the buttons within.
        <div
          ref={list}
          class="menu-list"
          popover="manual"
          onKeyDown={onKeyDown}
          onMouseDown={(event) => event.preventDefault()}
          onFocusOut={({ relatedTarget }) => list.current?.contains(relatedTarget as Node | null) || setOpen(false)}
        >
          {items
            .filter((item) => item !== false)
            .map(([icon, label, act]) => (
              <button
                key={label}
                type="button"
                class={icon}
                onClick={() => {
                  close();
                  act();
                }}
              >
                <Icon name={icon} /> {label}
              </button>
            ))}
        </div>
      )}
    </>
  );
}

import type { VNode } from "preact";

/** Strokes on a grid of 16. */
const PATHS = {
  added: "M8 3.5v9M3.5 8h9",
  deleted: "M3.5 8h9",
  modified: "M8 6a2 2 0 1 0 0 4a2 2 0 0 0 0-4M8 7.3v1.4",
  renamed: "M3 8h10M9 4l4 4l-4 4",
  more: "M3.2 7.6v.8M8 7.6v.8M12.8 7.6v.8",
  open: "M9.5 2.5h4v4M13.5 2.5l-6 6M11.5 9.5v4h-9v-9h4",
  attach: "M8 1.5v3M8 11.5v3M1.5 8h3M11.5 8h3M8 3.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9",
  branch:
    "M4.5 5v6M4.5 2a1.5 1.5 0 1 0 0 3a1.5 1.5 0 0 0 0-3M4.5 11a1.5 1.5 0 1 0 0 3a1.5 1.5 0 0 0 0-3M11.5 3a1.5 1.5 0 1 0 0 3a1.5 1.5 0 0 0 0-3M11.5 6c0 3-7 1.5-7 5",
  check: "M3 8.5l3.5 3.5l6.5-8",
  chevron: "M6 4l4 4l-4 4",
  close: "M4 4l8 8M12 4l-8 8",
  comment: "M2.5 2.5h11v8.5h-6l-3 2.5v-2.5h-2z",
  copy: "M5.5 5.5h8v8h-8zM10.5 3.5v-1h-8v8h1",
  delete: "M2.5 4h11M6 4v-2h4v2M4 4l.5 10h7l.5-10",
  dismiss: "M8 2a6 6 0 1 0 0 12a6 6 0 0 0 0-12M3.8 12.2l8.4-8.4",
  edit: "M2.5 13.5l.7-3.2l7.8-7.8l2.5 2.5l-7.8 7.8zM9.5 4l2.5 2.5",
  help: "M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 0 0 0-13M6.2 6.3c0-2.3 3.7-2.3 3.7 0c0 1.3-1.9 1.2-1.9 2.7M8 11.3v.1",
  lines: "M2.5 4h11M2.5 8h11M2.5 12h7",
  link: "M6.5 9.5l3-3M7 4.5l1.3-1.3a3.1 3.1 0 0 1 4.5 4.5l-1.3 1.3M9 11.5l-1.3 1.3a3.1 3.1 0 0 1-4.5-4.5l1.3-1.3",
  menu: "M2.5 4h11M2.5 8h11M2.5 12h11",
  preview: "M1.5 8c3-6 10-6 13 0c-3 6-10 6-13 0M8 6.2a1.8 1.8 0 1 0 0 3.6a1.8 1.8 0 0 0 0-3.6",
  reopen: "M2.5 3v3.5h3.5M2.9 6.3a5.3 5.3 0 1 1 .3 4.2",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9M10.3 10.3l3.5 3.5",
  suggest: "M8 2v7M4.5 5.5h7M4.5 13h7",
  sync: "M5 13v-10M2 6l3-3l3 3M11 3v10M8 10l3 3l3-3",
  tag: "M2.5 2.5h5l6 6l-5 5l-6-6zM5.5 5.5v.1",
  theme: "M13.5 9.5a5.8 5.8 0 1 1-7-7a5 5 0 0 0 7 7",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton({ icon, label, onClick }: { icon: IconName; label: string; onClick(): unknown }): VNode {
  return (
    <button type="button" class={`icon-button ${icon}`} aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}

import { recall, remember } from "./storage.ts";

const KEY = "margin:theme";

export function restoreTheme(): void {
  document.documentElement.style.colorScheme = recall(KEY) ?? "";
}

/** Choosing what the system has goes back to following it. */
export function switchTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const { style } = document.documentElement;
  const next = (style.colorScheme || system) === "dark" ? "light" : "dark";
  style.colorScheme = next === system ? "" : next;
  remember(KEY, style.colorScheme || undefined);
}

/** For a field with a list of what it finds: the arrows move between them, and Enter takes the first link. */
export function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }, selector: string): void {
  const { key, target, currentTarget: holder } = event;
  if (event.isComposing) return;
  if (key === "Enter" && target instanceof HTMLInputElement) {
    const first = holder.querySelector("a");
    first?.focus();
    first?.click();
  } else if (key === "ArrowDown" || key === "ArrowUp") {
    const items = [...holder.querySelectorAll<HTMLElement>(selector)];
    items[items.indexOf(target as HTMLElement) + (key === "ArrowDown" ? 1 : -1)]?.focus();
  } else return;
  event.preventDefault();
}

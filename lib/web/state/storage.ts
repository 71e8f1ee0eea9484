/** The browser's storage may be off or full. The page then works on, and remembers less. */
export function recall(key: string): string | undefined {
  return attempt(() => localStorage.getItem(key)) ?? undefined;
}

/** Says whether it worked. Without a value, forgets the key. */
export function remember(key: string, value: string | undefined): boolean {
  const write = (): boolean => {
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, value);
    return true;
  };
  return attempt(write) ?? false;
}

export function storedKeys(prefix: string): string[] {
  return attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(prefix))) ?? [];
}

function attempt<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

import { Store, useStore } from "../state/store.ts";

type Views = typeof import("./review/views.ts");

const loaded = new Store<{ views?: Views }>({});

export async function loadReviewViews(): Promise<void> {
  if (!loaded.state.views) loaded.set({ views: await import("./review/views.ts") });
}

/** They are there by the time that an inbox or a change has been read. */
export function useReviewViews(): Views | undefined {
  return useStore(loaded, ({ views }) => views);
}

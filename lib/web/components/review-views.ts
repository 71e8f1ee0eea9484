import { Store, useStore } from "../state/store.ts";

type Views = typeof import("./review/views.ts");

const loaded = new Store<{ views?: Views }>({});

export async function loadReviewViews(): Promise<void> {
  if (!loaded.state.views) loaded.set({ views: await import("./review/views.ts") });
}

/** Undefined until they have loaded, which is before an inbox or a change shows. */
export function useReviewViews(): Views | undefined {
  return useStore(loaded, ({ views }) => views);
}

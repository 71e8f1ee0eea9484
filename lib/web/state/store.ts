import { useLayoutEffect, useReducer, useRef } from "preact/hooks";

/** Some state that components can follow. */
export class Store<State extends object> {
  #state: State;
  readonly #listeners = new Set<() => void>();

  constructor(state: State) {
    this.#state = state;
  }

  get state(): State {
    return this.#state;
  }

  set(change: Partial<State>): void {
    this.#state = { ...this.#state, ...change };
    for (const listener of this.#listeners) listener();
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}

/** Renders again when what is selected changes. A list with the same items counts as the same list. */
export function useStore<State extends object, Value>(store: Store<State>, select: (state: State) => Value): Value {
  const [, render] = useReducer<number, void>((count) => count + 1, 0);
  const value = select(store.state);
  const latest = useRef({ value, select });
  latest.current = { value: isSame(latest.current.value, value) ? latest.current.value : value, select };
  useLayoutEffect(() => {
    const check = (): void => {
      if (!isSame(latest.current.value, latest.current.select(store.state))) render();
    };
    check();
    return store.subscribe(check);
  }, [store]);
  return latest.current.value;
}

function isSame(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) || !Array.isArray(b)) return a === b;
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Has Ctrl-C and SIGTERM abort `ending` instead of ending the process. Once it is aborted, they end the process again. */
export function abortOnStop(ending: AbortController): Promise<void> {
  // Null tells a stop from a failure, which has its error as the reason.
  const stop = (): void => ending.abort(null);
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return new Promise((resolve) =>
    ending.signal.addEventListener("abort", () => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      resolve();
    }),
  );
}

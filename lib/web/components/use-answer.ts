import { useEffect, useState } from "preact/hooks";

/**
 * Asks the server once `inputs` have stood still for `pause` milliseconds. `ask` must not reject. The last answer stays
 * until the next has come, so that nothing flickers.
 */
export function useAnswer<Answer>(
  ask: false | (() => Promise<Answer>),
  inputs: unknown[],
  pause = 0,
): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  useEffect(() => {
    if (!ask) return setAnswer(undefined);
    let isCurrent = true;
    const timer = setTimeout(() => ask().then((latest) => isCurrent && setAnswer(latest)), pause);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, inputs);
  return ask ? answer : undefined;
}

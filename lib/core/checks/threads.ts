import { lineOf } from "../../model/anchor.ts";
import { findBlockingCycles } from "../../model/link-graph.ts";
import { shortId } from "../../model/rules.ts";
import { type Filter, selectThreads } from "../query/filter.ts";
import type { View } from "../read/view.ts";
import type { Finding, Gate } from "./finding.ts";

const RESOLVE = "Close a thread with `margin resolve ID` or `margin dismiss ID`.";

/** The most specific first: a thread is reported once. */
const RULES: { code: Gate; filter: Filter; state: string; hint: string }[] = [
  { code: "request", filter: { kind: "request" }, state: "is an open request", hint: RESOLVE },
  {
    code: "orphaned",
    filter: { state: "orphaned" },
    state: "has lost its passage",
    hint: "Move an orphan with `margin reanchor ID --quote TEXT`, or resolve it.",
  },
  { code: "open", filter: {}, state: "is open", hint: RESOLVE },
];

/** `only` holds the ids of the threads that count, if not all do. */
export async function findGatedThreads(
  view: View,
  gates: readonly Gate[],
  only?: ReadonlySet<string>,
): Promise<Finding[]> {
  const findings = new Map<string, Finding>();
  for (const { code, filter, state, hint } of RULES.filter((rule) => gates.includes(rule.code))) {
    for (const { thread, document: path, location } of await selectThreads(view, filter)) {
      const { id, placement } = thread;
      const line = placement?.anchor.side === "old" ? undefined : lineOf(location);
      const message = `thread ${shortId(id)} ${state}`;
      if (!findings.has(id) && (only?.has(id) ?? true))
        findings.set(id, { code, level: "error", path, line, id, message, hint });
    }
  }
  return [...findings.values()];
}

/** `logs` are those that hold a link. */
export async function findCycles(view: View, logs: readonly string[]): Promise<Finding[]> {
  return findBlockingCycles(await view.threads(logs)).map((cycle) => ({
    code: "blocking-cycle",
    level: "error",
    id: cycle[0],
    message: `threads block one another: ${[...cycle, ...cycle.slice(0, 1)].map(shortId).join(" blocks ")}`,
    hint: "Remove one of the links with `margin unlink`.",
  }));
}

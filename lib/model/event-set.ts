import type { Event, OpaqueEvent } from "./events.ts";
import { toCanonicalJson } from "./json.ts";

/**
 * Whether two events with one id say the same. Two branches that import one source give each event the same id,
 * but anchor and order it by what each had at hand, so for imported events those parts do not count.
 * A copy of something that changes at its source may differ in any part from its original and from other copies.
 */
export function saySame(a: Event, b: Event): boolean {
  if (a.origin?.version !== undefined || b.origin?.version !== undefined) return a.type === b.type;
  const local = a.origin && b.origin && { anchor: 0, document: 0, seen: 0, branch: 0, run: 0, at: 0 };
  const words = (a.withheld || b.withheld) && {
    withheld: 0,
    anchor: 0,
    body: 0,
    suggestion: 0,
    tags: 0,
    tag: 0,
    untag: 0,
  };
  return toCanonicalJson({ ...a, ...local, ...words }) === toCanonicalJson({ ...b, ...local, ...words });
}

/** One event for each id. Where contents differ, every clone picks the same one, whatever the order of the lines. */
export function distinctEvents<Item extends Event | OpaqueEvent>(
  events: Iterable<Item>,
  onClash?: (id: string) => void,
): Item[] {
  const byId = new Map<string, Item>();
  for (const event of events) {
    const rival = byId.get(event.id);
    if (!rival || isPreferred(event, rival)) byId.set(event.id, event);
    if (rival && rival.type !== "opaque" && event.type !== "opaque" && !saySame(rival, event)) onClash?.(event.id);
  }
  return [...byId.values()];
}

function isPreferred(event: Event | OpaqueEvent, rival: Event | OpaqueEvent): boolean {
  if ((event.type === "opaque") !== (rival.type === "opaque")) return rival.type === "opaque";
  const [version, rivalVersion] = [event, rival].map((one) => ("origin" in one ? one.origin?.version : undefined));
  // The original beats every copy, so nobody can replace a comment by claiming its id elsewhere.
  if (version !== rivalVersion) return version === undefined || (rivalVersion !== undefined && version > rivalVersion);
  if ("withheld" in event !== "withheld" in rival) return "withheld" in rival;
  return toCanonicalJson(event) < toCanonicalJson(rival);
}

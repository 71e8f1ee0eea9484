import { isRecord } from "../../model/shapes.ts";

/** A copy of a result in which no text is much longer than `length`. Each cut says how much it left out. */
export function shortenTexts<Value>(value: Value, length: number): Value {
  const shorten = (part: unknown): unknown => {
    if (Array.isArray(part)) return part.map(shorten);
    if (isRecord(part)) return Object.fromEntries(Object.entries(part).map(([key, item]) => [key, shorten(item)]));
    if (typeof part !== "string" || part.length <= length) return part;
    const kept = part.slice(0, length).replace(/[\ud800-\udbff]$/, "");
    return `${kept}… [${part.length - kept.length} more characters]`;
  };
  return shorten(value) as Value;
}

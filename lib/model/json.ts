import { isRecord } from "./shapes.ts";

// What JSON.stringify leaves raw but a terminal or a diff viewer acts on: C1 controls, line separators, bidi overrides.
const UNSAFE = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

/** JSON that is safe to print: it parses to the same value and holds no control codes. */
export function toSafeJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, undefined, indent).replace(
    UNSAFE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

// Deeper than any field that margin reads; a hostile line must not overflow the stack.
const MAX_DEPTH = 16;

/** The same text for equal values, whatever the order of their keys. */
export function toCanonicalJson(value: unknown, depth = 0): string {
  if (depth > MAX_DEPTH) return "null";
  if (Array.isArray(value)) return `[${value.map((item) => toCanonicalJson(item, depth + 1)).join()}]`;
  if (!isRecord(value)) return JSON.stringify(value) ?? "null";
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return `{${keys
    .sort()
    .map((key) => `${JSON.stringify(key)}:${toCanonicalJson(value[key], depth + 1)}`)
    .join()}}`;
}

export function parseJsonOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

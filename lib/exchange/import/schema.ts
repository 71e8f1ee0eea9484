import { z } from "zod";
import type { Offset } from "../../anchor/describe/by-quote.ts";
import { isRecord } from "../../model/shapes.ts";

/** Tools write null, or nothing, for what they lack. */
export function maybe<Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}

export function listOf<Item>(schema: z.ZodType<Item>): z.ZodType<Item[]> {
  return maybe(z.array(schema)).transform((items) => items ?? []);
}

/** JSON-LD writes a list of one as that one. */
export function oneOrMany<Item>(schema: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.preprocess((value) => [value ?? []].flat(), z.array(schema));
}

/** A database keeps structured values as JSON text. */
export function fromJsonText<Value>(schema: z.ZodType<Value>): z.ZodType<Value> {
  return z.preprocess((value) => {
    try {
      return typeof value === "string" ? JSON.parse(value) : value;
    } catch {
      return value;
    }
  }, schema);
}

export const text = z.string();
export const optionalText = maybe(text);
/** For names, where an empty one is none. */
export const label = optionalText.transform((value) => value || undefined);
export const id = z.preprocess((value) => (typeof value === "number" ? String(value) : value), text.min(1));
export const count = z.preprocess(
  (value) => (typeof value === "string" && /^\d+$/.test(value) ? Number(value) : value),
  z.int().min(0),
);
export const flag = maybe(z.preprocess((value) => (value === 0 || value === 1 ? value === 1 : value), z.boolean()));

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** A time without a zone is in UTC, wherever it is read. */
export const time = label.transform((value, context) => {
  if (value === undefined) return undefined;
  const [, day, clock = "00:00", zone = "Z"] = TIME.exec(value.trim()) ?? [];
  const iso = new Date(day ? `${day}T${clock}${zone.toUpperCase()}` : Number.NaN).toJSON();
  if (/^\d{4}-/.test(iso ?? "")) return iso;
  context.addIssue({ code: "custom", message: "expected a time such as 2026-05-01T09:00:00Z" });
  return z.NEVER;
});

export function has(value: unknown, ...keys: string[]): value is Record<string, unknown> {
  return isRecord(value) && keys.every((key) => key in value);
}

/** The first item of a list, or a lone item itself. */
export function firstOf(value: unknown): unknown {
  return Array.isArray(value) ? value[0] : value;
}

export function linesOf(first: number | undefined, last: number | undefined): [number, number] | undefined {
  return first ? [first, Math.max(first, last ?? first)] : undefined;
}

export function utf16At(start: number | undefined): Offset | undefined {
  return start === undefined ? undefined : { start, unit: "utf-16" };
}

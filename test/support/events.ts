import { ADA } from "./sandbox.ts";

/** A readable id: `id("a")` is `a00000000000`. */
export const id = (name: string) => name.padEnd(12, "0");

const START = Date.parse("2026-01-01T00:00:00Z");
export const minute = (number: number) => new Date(START + number * 60_000).toISOString();

export function comment(name: string, fields = {}) {
  return {
    v: 1,
    id: id(name),
    type: "comment",
    by: ADA,
    body: name,
    at: minute(0),
    document: "a.md",
    anchor: {},
    ...fields,
  };
}

/** An event of the thread `t`, which saw the events named in `seen`. */
export function followUp(type: string, name: string, seen: string[], fields = {}) {
  const body = type === "reply" ? { body: name } : {};
  return { v: 1, id: id(name), type, by: ADA, ...body, at: minute(1), thread: id("t"), seen: seen.map(id), ...fields };
}

export const toLog = (events: unknown[]) => events.map((event) => `${JSON.stringify(event)}\n`).join("");

import { count } from "../../model/phrases.ts";

export { count, excerpt } from "../../model/phrases.ts";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** Recent times by their age, and others by their date. */
export function when(time: string, now: number = Date.now()): string {
  const age = now - Date.parse(time);
  if (age < -MINUTE || age >= 30 * DAY) return time.slice(0, 10);
  if (age < MINUTE) return "just now";
  const [unit, name] = age < HOUR ? [MINUTE, "minute"] : age < DAY ? [HOUR, "hour"] : [DAY, "day"];
  return `${count(Math.floor(age / unit), name)} ago`;
}

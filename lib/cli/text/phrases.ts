import { printableLine } from "./style.ts";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number} ${number === 1 ? one : many}`;
}

/** Recent times by their age, and others by their date. */
export function when(time: string, now: number = Date.now()): string {
  const age = now - Date.parse(time);
  if (age < -MINUTE || age >= 30 * DAY) return time.slice(0, 10);
  if (age < MINUTE) return "just now";
  const [unit, name] = age < HOUR ? [MINUTE, "minute"] : age < DAY ? [HOUR, "hour"] : [DAY, "day"];
  return `${count(Math.floor(age / unit), name)} ago`;
}

/** Users' text as one printable line of at most about `length` characters. */
export function excerpt(text: string, length: number): string {
  const characters = [
    ...text
      .slice(0, length * 8)
      .replace(/\s+/g, " ")
      .trim(),
  ];
  const isWhole = characters.length <= length && text.length <= length * 8;
  return printableLine(
    isWhole
      ? characters.join("")
      : `${characters
          .slice(0, length - 1)
          .join("")
          .trimEnd()}…`,
  );
}

import { printableLine } from "./printable.ts";

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number} ${number === 1 ? one : many}`;
}

/** A message such as "no such comment" as a sentence. A path or a name at its start keeps its case. */
export function asSentence(message: string): string {
  return message
    .trim()
    .replace(/^[a-z](?=[a-z]*(?:[ ,:]|$))/, (first) => first.toUpperCase())
    .replace(/(?<![.?!])$/, ".");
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

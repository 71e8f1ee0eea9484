import type { OutputStream, Terminal } from "../terminal.ts";

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
} as const;

export type Style = Record<keyof typeof CODES, (text: string) => string>;

function makeStyle(paint: (text: string, on: number, off: number) => string): Style {
  return Object.fromEntries(
    Object.entries(CODES).map(([name, [on, off]]) => [name, (text: string) => paint(text, on, off)]),
  ) as Style;
}

const PLAIN = makeStyle((text) => text);
const COLOURED = makeStyle((text, on, off) => `\u001b[${on}m${text}\u001b[${off}m`);

export function styleFor(stream: OutputStream, env: Terminal["env"]): Style {
  return stream.isTTY && !env.NO_COLOR && env.TERM !== "dumb" ? COLOURED : PLAIN;
}

/** Users' text with its control codes and direction overrides shown, not obeyed. Newlines and tabs stay. */
export function printable(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(/[^\P{Cc}\n\t]|[\u2028-\u202e\u2066-\u2069]/gu, spellOut);
}

/** Like `printable`, for names and paths, which must not start a line of their own. */
export function printableLine(text: string): string {
  return printable(text).replace(/[\n\t]/g, spellOut);
}

function spellOut(character: string): string {
  const hex = character.charCodeAt(0).toString(16);
  return hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, "0")}`;
}

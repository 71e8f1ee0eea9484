import type { OutputStream, Terminal } from "../terminal.ts";

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  inverse: [7, 27],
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

export function styleFor(stream: OutputStream, env: Terminal["env"], when = "auto"): Style {
  if (when !== "auto") return when === "always" ? COLOURED : PLAIN;
  return stream.isTTY && !env.NO_COLOR && env.TERM !== "dumb" ? COLOURED : PLAIN;
}

export { printable, printableLine } from "../../model/printable.ts";

import { printableLine } from "../model/printable.ts";

const WORD_JOINER = "\u2060";

/** Backticks that no run in `text` can close. */
export function fenceFor(text: string, least = 3): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), least));
}

export function fenced(code: string, language = ""): string {
  const fence = fenceFor(code);
  return `${fence}${language}\n${code}\n${fence}`;
}

/** Any text as inline code, on one line. */
export function codeSpan(text: string): string {
  const [fence, padding] = [fenceFor(text, 1), text.includes("`") || text === "" ? " " : ""];
  return `${fence}${padding}${printableLine(text)}${padding}${fence}`;
}

/** A name or a quote on one line, with nothing in it that Markdown would act on. */
export function literal(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ").replace(/[\\`*_[\]<>&~|#$]/g, "\\$&");
}

/**
 * Like `literal`, for a forge: markup becomes entities.
 * A word joiner breaks up what it would act on: a bare URL, which would swallow those
 * entities, `@name`, and the `fixes #12` that closes an issue.
 */
export function inert(text: string): string {
  return printableLine(text).replace(
    /[&<>\\`*_~[\]|$]|(?<=[@#])(?=\w)|(?<=:)(?=\/\/)|(?<=www)(?=\.)/gi,
    (mark) => `&#${(mark || WORD_JOINER).charCodeAt(0)};`,
  );
}

export function prefixLines(text: string, prefix: string): string {
  return text
    .split(/\r\n|\r|\n/)
    .map((line) => (line === "" ? prefix.trimEnd() : prefix + line))
    .join("\n");
}

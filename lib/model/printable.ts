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

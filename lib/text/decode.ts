export interface DecodedText {
  /** Empty when the encoding is `unknown`. */
  text: string;
  encoding: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252" | "unknown";
  bom: boolean;
  /** What the first line ends with. */
  lineEnding: "\n" | "\r\n";
}

/** Git calls a file binary when it has a zero byte this early. */
const BINARY_WINDOW = 8000;

/** Bytes 0x80 to 0x9F. Node 20's decoder reads them as Latin-1 control codes. */
const WINDOWS_1252 = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";

/** What other encodings look like when read as Windows-1252, and Western text does not. */
const MISREADINGS = [
  // Unassigned bytes, and the lead bytes of Japanese kana.
  /\ufffd|[‚ƒ][^\0-\x7f]|ƒ[!-~]/,
  // Whole words of accented letters: Cyrillic, Greek, Chinese, Korean.
  /[À-ÖØ-öø-ÿ]{4}|(?<![A-Za-z])[À-ÖØ-öø-ÿ]{3}(?![A-Za-z])|([¡-ÿ])(?!\1)[¡-ÿ]{3}/,
  // Signs inside a word: Central European letters.
  /[A-Za-zÀ-ÿ][¡-¬¯±-³¶¸¹¼-¿][a-zà-ÿ]/,
  // UTF-8 with a damaged byte somewhere else.
  /[ÂÃ][€‚-™\xa0-¿]|â€|ðŸ/,
];

/** Text with LF line ends and no byte order mark, or `undefined` for a binary file. */
export function decodeText(bytes: Uint8Array): DecodedText | undefined {
  const decoded = decodeVerbatim(bytes);
  if (!decoded) return undefined;
  const text = decoded.bom && decoded.encoding === "utf-8" ? decoded.text.slice(1) : decoded.text;
  return { ...decoded, text: withLineFeeds(text) };
}

/** A CR alone ends a line only in a file that has no LF, as old Macs wrote them. */
export function withLineFeeds(text: string): string {
  return text.replaceAll(text.includes("\n") ? "\r\n" : "\r", "\n");
}

/** As `decodeText`, but line ends and a UTF-8 byte order mark stay as they are. */
export function decodeVerbatim(bytes: Uint8Array): DecodedText | undefined {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xff, 0xfe, 0, 0) || startsWith(0, 0, 0xfe, 0xff)) return result(undefined, "unknown", true);
  if (startsWith(0xff, 0xfe)) return result(strictly("utf-16le", bytes.subarray(2)), "utf-16le", true);
  if (startsWith(0xfe, 0xff)) return result(strictly("utf-16be", bytes.subarray(2)), "utf-16be", true);

  const head = bytes.subarray(0, BINARY_WINDOW);
  if (head.includes(0)) return looksLikeUtf16(head) ? result(undefined, "unknown", false) : undefined;

  const bom = startsWith(0xef, 0xbb, 0xbf);
  const text = strictly("utf-8", bytes);
  if (text !== undefined || bom) return result(text, "utf-8", bom);
  return result(plausibleWindows1252(bytes), "windows-1252", false);
}

function result(text: string | undefined, encoding: DecodedText["encoding"], bom: boolean): DecodedText {
  if (text === undefined) return { text: "", encoding: "unknown", bom, lineEnding: "\n" };
  return { text, encoding, bom, lineEnding: text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n" };
}

function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  // The lenient decoder is several times quicker, and marks whatever the strict one would refuse.
  const lenient = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  if (!lenient.includes("\ufffd")) return lenient;
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** In one byte order, most units are ASCII text and none is a control code. */
function looksLikeUtf16(head: Uint8Array): boolean {
  return ["utf-16le", "utf-16be"].some((encoding) => {
    const text = new TextDecoder(encoding).decode(head);
    return !/[^\P{Cc}\s]/u.test(text) && text.replace(/[^\s!-~]/g, "").length * 2 > text.length;
  });
}

function plausibleWindows1252(bytes: Uint8Array): string | undefined {
  const units = Uint16Array.from(bytes, (byte) =>
    byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte,
  );
  const text = new TextDecoder("utf-16le").decode(units);
  return MISREADINGS.some((pattern) => pattern.test(text)) ? undefined : text;
}

/** Text with its percent escapes decoded, or as it is if they are not escapes. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A path as part of a URI. Half of a surrogate pair cannot be encoded, and becomes U+FFFD. */
export function encodePath(path: string): string {
  return path
    .replace(/\p{Cs}/gu, "\ufffd")
    .split("/")
    .map(encodeURIComponent)
    .join("/");
}

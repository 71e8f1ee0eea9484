/** PowerShell and Notepad can save a log as UTF-16, and always mark it. */
export function utf16EncodingOf(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  return bytes[0] === 0xfe && bytes[1] === 0xff ? "utf-16be" : undefined;
}

export function toUtf8(file: Buffer): Buffer {
  const encoding = utf16EncodingOf(file);
  const lastZero = encoding ? file.lastIndexOf(0) : -1;
  if (lastZero < 0) return file;

  // Every line of UTF-16 JSON ends in a unit with a zero byte, and UTF-8 JSON has none.
  // What follows the last such unit was appended as UTF-8, or is torn, and is left as it is.
  const end = Math.min(lastZero - (lastZero % 2) + 2, file.length - (file.length % 2));
  const units = Buffer.from(file.subarray(2, end));
  if (encoding === "utf-16be") units.swap16();
  return Buffer.concat([Buffer.from(units.toString("utf16le")), file.subarray(end)]);
}

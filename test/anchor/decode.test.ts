import { expect, test } from "vitest";
import { decodeText, decodeVerbatim } from "../../lib/text/decode.ts";

const latin = (text) => Buffer.from(text, "latin1");
const hex = (digits) => Buffer.from(digits, "hex");

test.each([
  ["empty", latin(""), { text: "", encoding: "utf-8", bom: false, lineEnding: "\n" }],
  ["BOM and CRLF", Buffer.from("\ufeffé\r\nb\rc"), { text: "é\nb\rc", bom: true, lineEnding: "\r\n" }],
  ["CR alone", latin("a\rb\r"), { text: "a\nb\n" }],
  ["UTF-16LE", Buffer.from("\ufeffa😀\r\n", "utf16le"), { text: "a😀\n", encoding: "utf-16le", bom: true }],
  ["UTF-16BE", Buffer.from("\ufeffa😀", "utf16le").swap16(), { text: "a😀", encoding: "utf-16be" }],
  ["Windows-1252", latin("\x93Caf\xe9\x94 \x96 5 \x80"), { text: "“Café” – 5 €", encoding: "windows-1252" }],
  ["accents in a row", latin("cr\xe9\xe9e, a\xe7\xe3o, Gr\xf6\xdfe"), { text: "créée, ação, Größe" }],
  ["French spacing", latin("\xab\xa0\xc9t\xe9\xa0\xbb"), { text: "«\xa0Été\xa0»" }],
])("reads %s", (_name, bytes, expected) => {
  expect(decodeText(bytes)).toMatchObject(expected);
});

test.each([
  ["Shift-JIS", hex("82b182f182c982bf82cd")],
  ["KOI8-R", hex("f0d2c9d7c5d4")],
  ["GBK", hex("c4e3bac3cac0bde7")],
  ["Windows-1250", latin("by\xb3o")],
  ["damaged UTF-8", Buffer.concat([Buffer.from("café "), hex("ff")])],
  ["UTF-16 with no BOM", Buffer.from("plain words\n", "utf16le")],
  ["UTF-16 cut short", hex("fffe610062")],
  ["UTF-32", hex("fffe000061000000")],
])("does not guess at %s", (_name, bytes) => {
  expect(decodeText(bytes)).toMatchObject({ text: "", encoding: "unknown" });
});

test("an image is binary", () => {
  expect(decodeText(hex("89504e470d0a1a0a0000000d49484452"))).toBeUndefined();
});

test("verbatim text keeps its BOM and line ends", () => {
  expect(decodeVerbatim(Buffer.from("\ufeffa\r\nb\n"))?.text).toBe("\ufeffa\r\nb\n");
});

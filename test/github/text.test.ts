import { structuredPatch } from "diff";
import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseAddress, findToken, parseRemoteUrl } from "../../lib/core/github/address.ts";
import { headingFor } from "../../lib/exchange/github/heading.ts";
import { excerptWith, textOfLines } from "../../lib/exchange/github/hunks.ts";
import { readPosted, writePosted } from "../../lib/exchange/github/marker.ts";
import { readNoteText, tidy, writeNoteText } from "../../lib/exchange/github/note-text.ts";

test.each([
  ["https://github.com/acme/site.git", "github.com"],
  ["https://user:password@GitHub.com/acme/site/", "github.com"],
  ["git@github.com:acme/site.git", "github.com"],
  ["ssh://git@ssh.github.com:443/acme/site", "github.com"],
  ["https://git.example.com:8443/acme/site", "git.example.com:8443"],
  ["/srv/acme/site.git", undefined],
  ["file:///acme/site", undefined],
  ["../acme/site", undefined],
  ["https://github.com/acme/site/extra", undefined],
])("the remote %s is on %s", (url, host) => {
  expect(parseRemoteUrl(url)).toEqual(host && { host, owner: "acme", repo: "site" });
});

test.each([
  [{}, undefined, "https://api.github.com", true],
  [{}, "github.com", "https://api.github.com", true],
  [{}, "acme.ghe.com", "https://api.acme.ghe.com", false],
  [{}, "github.com.example.com", "https://github.com.example.com/api/v3", false],
  [{ GH_HOST: "git.example.com" }, "git.example.com", "https://git.example.com/api/v3", true],
  [{ GITHUB_API_URL: "https://git.example.com/api/v3/" }, "github.com", "https://git.example.com/api/v3", true],
])("with %o and a remote on %s, requests go to %s", (env, host, apiUrl, takesVariables) => {
  expect(chooseAddress(env, host)).toMatchObject({ apiUrl, takesVariables });
});

test("a token in a variable is not for a host that only a remote names", async () => {
  const env = { GH_TOKEN: "first", GITHUB_TOKEN: "second", PATH: "/nowhere" };
  expect(await findToken(env, chooseAddress(env))).toBe("first");
  expect(await findToken({ ...env, GH_TOKEN: "" }, chooseAddress(env))).toBe("second");
  await expect(findToken(env, chooseAddress(env, "git.example.com"))).rejects.toThrow("no token for git.example.com");
});

const signed = { id: "k3x9q2abm7td", by: { id: "a", name: "Ada" }, at: "2026-01-01T00:00:00.000Z" };
const otherMarker = writePosted({ marker: { ...signed, id: "aaaaaaaaaaaa", digest: "" }, heading: "", text: "" });
const pieces = ["\n", "\n", "word", " ", "```", "````", "~~~", "```suggestion", "-->", "> ", "😀", otherMarker];
const awkward = fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(""));

test("any body, suggestion, name and quote survive the trip", () => {
  const trip = fc.property(
    awkward,
    awkward,
    awkward,
    fc.constantFrom("", "a `b` "),
    (body, suggestion, other, before) => {
      const block = { language: "suggestion", before, after: before } as const;
      const marker = { ...signed, by: { id: "a", name: other }, digest: "", block };
      const heading = headingFor(marker, { label: other, quote: other });
      const posted = readPosted(writePosted({ marker, heading, text: writeNoteText({ body, suggestion }, block) }));
      expect(posted.marker).toEqual(marker);
      expect(readNoteText(posted.text, block)).toEqual({ body: tidy(body), suggestion });
    },
  );
  fc.assert(trip, { seed: 1, numRuns: 1000 });
});

test("a line that is read from a patch is that line of the file, wherever the patch is cut off", () => {
  const file = fc.array(fc.constantFrom("a", "b", "", "+a", "-b", "@@ -1 +1 @@", "\\ x", "日本"), { maxLength: 25 });
  const property = fc.property(file, file, fc.nat(40), (left, right, kept) => {
    const [before, after] = [left, right].map((lines) => lines.map((line) => `${line}\n`).join(""));
    const rows = structuredPatch("a", "a", before, after, "", "", { context: 1 }).hunks.flatMap((hunk) => [
      `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
      ...hunk.lines,
    ]);
    const patch = rows.slice(0, kept).join("\n");
    for (const [side, lines, mark] of [
      ["LEFT", left, "-"],
      ["RIGHT", right, "+"],
    ]) {
      const found = Array.from({ length: 30 }, (_, index) => index + 1).filter((line) =>
        excerptWith(patch, side, [line, line]),
      );
      expect(found).toHaveLength(rows.slice(0, kept).filter((row) => row[0] === " " || row[0] === mark).length);
      for (const line of found)
        expect(textOfLines(excerptWith(patch, side, [line, line]), [line, line])).toBe(lines[line - 1]);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

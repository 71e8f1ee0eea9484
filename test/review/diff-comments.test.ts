import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { render } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { CODE, lineOf, numbered, onTopic } from "./story.ts";

/** Old lines 5 and 6 are gone, and a new line 19 follows old line 20. */
const EDITED = CODE.replace(`${lineOf(5)}\n${lineOf(6)}\n`, "").replace(lineOf(20), `${lineOf(20)}\nbrand new`);

async function edited() {
  const repo = onTopic({ "code.txt": CODE, "still.txt": "still\n", "gone.txt": numbered(2, "gone") });
  repo.write("code.txt", EDITED);
  const margin = await repo.open();
  return { repo, margin, add: (input) => margin.add({ document: "code.txt", body: "Hm.", ...input }) };
}

describe("comments on a diff", () => {
  test("a new line is an ordinary line, and context counts", async () => {
    const { add } = await edited();
    expect(await add({ newLine: 19 })).toMatchObject({ branch: "topic", location: { text: "brand new" } });
    expect((await add({ newLine: "16-22", quote: "brand" })).location.text).toBe("brand");
  });

  test("a line outside the diff is refused with the ranges, unless forced", async () => {
    const { repo, add } = await edited();
    expect(render(await cli(repo, ["add", "code.txt", "--new-line", "7-16", "-m", "x"]))).toMatchInlineSnapshot(`
      "--- stderr
      error: new lines 7-16 of 'code.txt' are outside the diff against main, which shows new lines 2-7, 16-22
      hint: Stay within one of those ranges, or comment anyway with --force.
      --- exit 3
      "
    `);
    await expect(add({ oldLine: 10 })).rejects.toThrow("shows old lines 2-9, 18-23");
    await expect(add({ document: "still.txt", newLine: 1 })).rejects.toThrow("shows no new lines of that file");
    expect(repo.exists(".comments")).toBe(false);
    expect((await add({ newLine: 12, force: true })).location.text).toBe(lineOf(14));
    await expect(add({ newLine: 99, force: true })).rejects.toThrow("past the end");
  });

  test("an old line keeps the removed text and the base", async () => {
    const { repo, add } = await edited();
    const comment = await add({ oldLine: "5-6" });
    expect(comment.removed).toEqual({ commit: repo.git("rev-parse", "main"), lines: [5, 6] });
    expect(comment.selectors[0].exact).toBe(`${lineOf(5)}\n${lineOf(6)}`);
    expect((await cli(repo, ["show", comment.id])).stdout).toContain(lineOf(6));
    await expect(add({ oldLine: 5, suggest: "x" })).rejects.toThrow("a suggestion needs text");
  });

  test("an old line that is still there becomes its new line", async () => {
    const { margin } = await edited();
    const oldLines = [3, 8, 14, 22, 30];
    await margin.batch(
      oldLines.map((oldLine) => ({ op: "add", document: "code.txt", body: "x", oldLine, force: true })),
    );
    const comments = await margin.list();
    expect(comments.map(({ location }) => location.start.line)).toEqual([3, 6, 12, 21, 29]);
    expect(comments.map(({ location }) => location.text)).toEqual(oldLines.map(lineOf));
    expect(comments.filter(({ removed }) => removed)).toEqual([]);
  });

  test("a line that was replaced shows as it was", async () => {
    const [before, after] = ["five", "ten"].map((time) => `Then try the request again after ${time} seconds.`);
    const repo = onTopic({ "a.txt": `${CODE}${before}\n` });
    repo.write("a.txt", `${CODE}${after}\n`);
    await (await repo.open()).add({ document: "a.txt", oldLine: 31, body: "Why?" });
    for (const command of ["list", "review"]) {
      const { stdout } = await cli(repo, [command]);
      expect(stdout).toContain(before);
      expect(stdout).not.toContain(after);
    }
  });

  test("deleted, renamed and untracked files", async () => {
    const { repo, margin, add } = await edited();
    rmSync(repo.path("gone.txt"));
    repo.git("mv", "code.txt", "moved.txt");
    repo.write("fresh.txt", "fresh\n");
    expect(await add({ document: "gone.txt", oldLine: 2 })).toMatchObject({ removed: { lines: [2, 2] } });
    for (const document of ["code.txt", "moved.txt"])
      expect(await add({ document, oldLine: 5 })).toMatchObject({
        documentId: "moved.txt",
        removed: { lines: [5, 5] },
      });
    expect((await add({ document: "fresh.txt", newLine: 1 })).location.text).toBe("fresh");
    await expect(add({ document: "gone.txt", newLine: 1 })).rejects.toThrow("was deleted since main");
    await expect(add({ document: "fresh.txt", oldLine: 1, force: true })).rejects.toThrow("was added since main");
    expect(await margin.list({ document: "gone.txt" })).toHaveLength(1);
  });

  test("--base chooses the diff, and flags that contradict are refused", async () => {
    const { repo, add } = await edited();
    repo.commit();
    await add({ newLine: 19, base: "HEAD~1" });
    await expect(add({ newLine: 19, base: "HEAD" })).rejects.toThrow("outside the diff against HEAD");
    await expect(add({ newLine: 19, base: "nope" })).rejects.toThrow("unknown revision 'nope'");
    await expect(add({ newLine: 19, oldLine: 5 })).rejects.toThrow("only one of");
    await expect(add({ line: 19, base: "main" })).rejects.toThrow("--base goes with");
    await expect(add({ document: "absent.txt", oldLine: 1 })).rejects.toThrow("no such document");
  });

  test("--summary and --rationale make the body, and open no editor", async () => {
    const { repo, add } = await edited();
    const options = { isTTY: true, env: { GIT_EDITOR: "false" } };
    const run = await cli(repo, ["add", "code.txt", "--summary", "First.", "--rationale", "Later.", "--json"], options);
    expect(JSON.parse(run.stdout).body).toBe("First.\n\nLater.");
    expect((await add({ body: undefined, rationale: "Alone." })).body).toBe("Alone.");
    await expect(add({ body: undefined, summary: " " })).rejects.toThrow("the body is empty");
  });
});

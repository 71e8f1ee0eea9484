import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { keepVersions } from "../../lib/store/kept-versions.ts";
import { blocks } from "../anchor/cases/pages.ts";
import { createRepo } from "../support/sandbox.ts";

const QUOTE = "the client waits two seconds and tries again";
const RETRY = `When a chunk fails, ${QUOTE}, up to five times in all.`;
const RETRIES = [
  "## Retries",
  "Every chunk carries a checksum of its own contents.",
  RETRY,
  "A sixth failure is final.",
];
const TOP = ["# Uploading", "The uploader sends each file to the archive in chunks of one megabyte."];
const BOTTOM = ["## Output", "Progress is written to standard error, so that scripts can ignore it."];
const GUIDE = blocks(...TOP, ...RETRIES, ...BOTTOM);
const FAQ = ["# Questions", "Credentials come from the environment and are never stored on disk."];

async function commented(files = {}, selection = { document: "guide.md", quote: QUOTE }) {
  const repo = createRepo({ "guide.md": GUIDE, "faq.md": blocks(...FAQ), ...files });
  await (await repo.open()).add({ ...selection, body: "Why?" });
  repo.commit();
  return repo;
}

const write = (repo, files) => {
  for (const [path, text] of Object.entries(files)) repo.write(path, text);
};

/** The thread's document, state and line, which must be the same from the cache and when asked for by document. */
async function placeIn(repo) {
  const margin = await repo.open();
  const listed = await margin.list();
  const [{ documentId, location }] = listed;
  expect(await margin.list({ document: documentId })).toEqual(listed);
  return [documentId, location.state, (location.start ?? location.near)?.line];
}

describe("a passage that moves to another file", () => {
  test("takes its thread along when its section is split out: untracked, committed, edited, and in a shallow clone", async () => {
    const repo = await commented();
    write(repo, { "guide.md": blocks(...TOP, ...BOTTOM) });
    expect(await placeIn(repo)).toEqual(["guide.md", "orphaned", 5]);
    write(repo, { "more/retries.md": blocks(...RETRIES) });
    expect(await placeIn(repo)).toEqual(["more/retries.md", "exact", 5]);
    repo.commit();
    expect(await placeIn(repo)).toEqual(["more/retries.md", "exact", 5]);
    expect(await (await repo.open()).list({ document: "guide.md" })).toEqual([]);
    expect(await placeIn(repo.shallowClone())).toEqual(["more/retries.md", "exact", 5]);
    write(repo, { "more/retries.md": blocks("# Failures", ...RETRIES).replace("waits two", "waits ten") });
    expect(await placeIn(repo)).toEqual(["more/retries.md", "changed", 7]);
  });

  test("takes it along when its file is merged into another", async () => {
    const repo = await commented({
      "faq.md": blocks(...FAQ, ...Array.from({ length: 40 }, (_, n) => `Answer ${n * 7919} is no.`)),
    });
    write(repo, { "faq.md": repo.read("faq.md") + blocks("", ...RETRIES) });
    repo.git("rm", "-q", "guide.md");
    repo.commit();
    expect(await placeIn(repo)).toEqual(["faq.md", "exact", 90]);
  });

  test("takes a brace along with its function, although an import took its place", async () => {
    const total =
      "function totalPrice(items) {\n  let sum = 0;\n  for (const item of items) sum += item.price;\n  return roundToCents(sum);\n}";
    const cart = (middle) =>
      blocks("export const TAX_RATE = 0.19;", middle, "export const checkout = (cart) => pay(cart);");
    const next = "function roundToCents(amount) {\n  return Math.round(amount * 100) / 100;\n}";
    const repo = await commented({ "cart.js": cart(`${total}\n\n${next}`) }, { document: "cart.js", line: 7 });
    write(repo, { "cart.js": cart('import { totalPrice } from "./price.js";'), "price.js": blocks(total, next) });
    repo.commit();
    expect(await placeIn(repo)).toEqual(["price.js", "exact", 5]);
  });

  test("leaves it behind when the other file had the passage before", async () => {
    const repo = await commented({ "faq.md": blocks(...FAQ, ...RETRIES) });
    write(repo, { "guide.md": blocks(...TOP, ...BOTTOM), "faq.md": blocks(...FAQ, "Ask us.", ...RETRIES) });
    repo.commit();
    expect(await placeIn(repo)).toEqual(["guide.md", "orphaned", 5]);
  });

  test("leaves it behind in a shallow clone when a comment shows that the other file was an edition of this one", async () => {
    const repo = createRepo({ "guide.md": GUIDE, "v1.md": blocks("For version 1.", GUIDE) });
    const margin = await repo.open();
    await margin.add({ document: "guide.md", quote: QUOTE, body: "Why?" });
    await margin.resolve({ id: (await margin.add({ document: "v1.md", body: "Old." })).id });
    repo.write("guide.md", blocks("# Moved", "See the handbook."));
    repo.commit();
    expect((await placeIn(repo.shallowClone())).slice(0, 2)).toEqual(["guide.md", "orphaned"]);
  });

  test("needs more in a shallow clone, which cannot show what the other file had", async () => {
    const repo = await commented();
    write(repo, { "guide.md": blocks(...TOP, ...BOTTOM), "faq.md": blocks(...FAQ, RETRIES[1], RETRY) });
    repo.commit();
    expect(await placeIn(repo)).toEqual(["faq.md", "exact", 7]);
    expect(await placeIn(repo.shallowClone())).toEqual(["guide.md", "orphaned", 5]);
  });

  test("stays in the new file when that gets a comment of its own before the next commit", async () => {
    const repo = createRepo({ "guide.md": GUIDE });
    const margin = await repo.open();
    await margin.add({ document: "guide.md", quote: QUOTE, body: "Why?" });
    write(repo, { "guide.md": blocks(...TOP, ...BOTTOM), "retries.md": blocks(...RETRIES) });
    await margin.resolve({ id: (await margin.add({ document: "retries.md", line: 1, body: "Good." })).id });
    expect(await placeIn(repo)).toEqual(["retries.md", "exact", 5]);
  });

  test("leaves it behind when a backup is made before a rewrite", async () => {
    const repo = await commented();
    write(repo, { "guide-v1.md": GUIDE, "guide.md": GUIDE.replace(RETRY, "Damaged pieces get sent anew.") });
    expect(await placeIn(repo)).toEqual(["guide.md", "changed", 9]);
  });

  test("picks neither of two files that received it", async () => {
    const repo = await commented();
    write(repo, { "guide.md": blocks(...TOP, ...BOTTOM), "a.md": blocks(...RETRIES), "b.md": blocks(...RETRIES) });
    expect(await placeIn(repo)).toEqual(["guide.md", "orphaned", 5]);
  });

  test("is not sought in a file that git ignores", async () => {
    const repo = await commented({ ".gitignore": "secret.md\n" });
    write(repo, { "guide.md": blocks(...TOP, ...BOTTOM), "secret.md": blocks(...RETRIES) });
    expect(await placeIn(repo)).toEqual(["guide.md", "orphaned", 5]);
  });
});

describe("a version that was never committed", () => {
  test("is kept, outlives the cache and git's collection, and is not trusted when damaged", async () => {
    const call = (...middle) =>
      ["let tree = merge_trees(", "    store.clone(),", ...middle, "    &parents,", ")?;\n"].join("\n");
    const repo = createRepo({ "a.md": "a\n" });
    write(repo, { "plan.rs": call("    depth,", "    limit,") });
    await (await repo.open()).add({ document: "plan.rs", line: 4, body: "Group these." });
    write(repo, { "plan.rs": call("    &options,") });
    repo.git("gc", "-q", "--prune=now");
    rmSync(repo.path(".git/margin"), { recursive: true });
    expect(await placeIn(repo)).toEqual(["plan.rs", "changed", 3]);

    const [kept] = readdirSync(repo.path(".git/margin-versions"), { recursive: true }).filter(
      (name) => name.length > 1,
    );
    writeFileSync(repo.path(`.git/margin-versions/${kept}`), "damaged");
    rmSync(repo.path(".git/margin"), { recursive: true });
    expect(await placeIn(repo)).toEqual(["plan.rs", "orphaned", 4]);
  });

  test("is kept for its owner alone, and not at all if a filter encrypts it", async () => {
    const repo = createRepo({ ".gitattributes": "vault.md filter=rot\n", ".gitignore": "plan.md\n" });
    repo.git("config", "filter.rot.clean", "tr a-z n-za-m");
    write(repo, { "vault.md": GUIDE, "plan.md": blocks(...FAQ) });
    const margin = await repo.open();
    for (const document of ["vault.md", "plan.md"]) await margin.add({ document, line: 1, body: "?", force: true });
    const folder = repo.path(".git/margin-versions");
    const kept = readdirSync(folder, { recursive: true }).filter((name) => name.length > 1);
    expect(kept.map((name) => repo.read(`.git/margin-versions/${name}`))).toEqual([blocks(...FAQ)]);
    expect(statSync(folder).mode & 0o077).toBe(0);
  });

  test("makes room for newer ones, by number and by size", () => {
    const folder = createRepo({ "a.md": "a\n" }).path(".git");
    const sizes = (digit) =>
      readdirSync(`${folder}/margin-versions/${digit}`).map(
        (name) => statSync(`${folder}/margin-versions/${digit}/${name}`).size,
      );
    keepVersions(folder, new Map(Array.from({ length: 70 }, (_, n) => [`a${n}`, "text"])));
    keepVersions(folder, new Map([1.5, 1.5, 1.5, 3].map((megabytes, n) => [`b${n}`, "x".repeat(megabytes * 2 ** 20)])));
    expect(sizes("a")).toHaveLength(64);
    expect(sizes("b")).toEqual([1.5 * 2 ** 20, 1.5 * 2 ** 20]);
  });
});

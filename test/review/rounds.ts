import { BO, createRepo, type Repo } from "../support/sandbox.ts";

export const LAYOUTS = ["single", "parts", "side"];
export const CY = { id: "cy@example.com", name: "Cy" };

export function lines(count: number, word = "line"): string {
  return Array.from({ length: count }, (_, index) => `${word} ${index + 1}\n`).join("");
}

export function replaceIn(repo: Repo, path: string, from: string, to: string): void {
  if (!repo.read(path).includes(from)) throw new Error(`${path} lacks ${JSON.stringify(from)}`);
  repo.write(path, repo.read(path).replace(from, to));
}

/** Commits on main, and comes back. */
export function onMain(repo: Repo, change: () => void): void {
  repo.git("switch", "--quiet", "main");
  change();
  repo.git("add", "--all", "--", ":!.comments");
  repo.git("commit", "--quiet", "--message", "On main");
  repo.git("switch", "--quiet", "-");
}

/** Ada's branch `topic`, checked out, which changes line 10 of a.txt. */
export async function topic(layout = "single", files: Record<string, string | Uint8Array> = {}) {
  const repo = createRepo({ "a.txt": lines(40), "b.txt": lines(10, "b"), ...files });
  const ada = await repo.open();
  await ada.init({ layout });
  if (layout !== "side") repo.commit("Set up margin");
  repo.git("switch", "--quiet", "--create", "topic");
  replaceIn(repo, "a.txt", "line 10\n", "line ten\n");
  repo.commit("Spell out ten");
  return { repo, ada, bo: await repo.open({ author: BO }), cy: await repo.open({ author: CY }) };
}

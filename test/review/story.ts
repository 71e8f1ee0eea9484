import { createRepo } from "../support/sandbox.ts";

/** Lines that are unlike each other, so that none can be taken for an edit of another. */
export const numbered = (count: number, name = "line") =>
  Array.from({ length: count }, (_, index) => `${name} ${index + 1} ${((index + 7) ** 9).toString(36)}\n`).join("");

export const CODE = numbered(30);
export const lineOf = (number: number) => CODE.split("\n")[number - 1];

/** A repository whose `main` has these files, on a new branch `topic`. */
export function onTopic(files: Record<string, string | Uint8Array> = { "code.txt": CODE }) {
  const repo = createRepo(files);
  repo.git("switch", "-qc", "topic");
  return repo;
}

import type { Refusal } from "./documents.ts";
import type { ImportResult } from "./request.ts";

/** Records in a result what became of the comments of one file. */
export class Tally {
  readonly #result: ImportResult;
  readonly #file: string;

  constructor(result: ImportResult, file: string) {
    this.#result = result;
    this.#file = file;
  }

  count(outcome: "imported" | "alreadyPresent" | "updated", number = 1): void {
    this.#result[outcome] += number;
  }

  skip(sourceId: string, refusal: Refusal): void {
    this.#result.skipped++;
    this.#result.problems.push({ outcome: "skipped", file: this.#file, sourceId, ...refusal });
  }

  orphan(sourceId: string, id: string, reason: string): void {
    const hint = "Give an orphan its place with `margin reanchor ID --quote TEXT`.";
    this.#result.orphaned++;
    this.#result.problems.push({ outcome: "orphaned", file: this.#file, sourceId, id, reason, hint });
  }
}

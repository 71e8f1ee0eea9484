/** What a run did, and what went wrong. */
export interface Report {
  counts: Record<string, number>;
  faults: string[];
}

export function tally({ counts }: Pick<Report, "counts">, name: string, amount = 1): void {
  counts[name] = (counts[name] ?? 0) + amount;
}

/** Adds up the reports of finished runs, in a column for each layout. A fault fails the benchmark. */
export class Totals {
  readonly #rows: Record<string, Record<string, number>> = {};

  add(column: string, { counts, faults }: Report): void {
    for (const fault of faults) console.log(`FAULT (${column}): ${fault}`);
    if (faults.length > 0) process.exitCode = 1;
    for (const [name, count] of Object.entries({ faults: faults.length, ...counts })) {
      this.#rows[name] ??= {};
      for (const key of [column, "all"]) tally({ counts: this.#rows[name] }, key, count);
    }
  }

  /** A long benchmark prints after every run, so that its last table is true even if it is cut short. */
  print(title: string): void {
    console.log(`${title}, at ${Math.round(process.uptime())} s`);
    const columns = new Set(Object.values(this.#rows).flatMap(Object.keys));
    columns.delete("all");
    console.table(this.#rows, columns.size > 1 ? [...columns, "all"] : [...columns]);
  }
}

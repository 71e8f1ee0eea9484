/** Small guards for data that comes from outside. They run on every field of every log line, so they stay plain. */
export type Guard = (value: unknown) => boolean;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isString(value: unknown): value is string {
  return typeof value === "string";
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function optional(guard: Guard): Guard {
  return (value) => value === undefined || guard(value);
}

export function listOf(guard: Guard): Guard {
  return (value) => Array.isArray(value) && value.every(guard);
}

export function oneOf(choices: readonly unknown[]): Guard {
  return (value) => choices.includes(value);
}

/** Makes a check that names the first field that does not fit. Fields that it was not told of are left alone. */
export function misfitFinder(fields: Record<string, Guard>): (value: Record<string, unknown>) => string | undefined {
  const checks = new Map(Object.entries(fields).map(([name, fits]) => [name, { fits, isRequired: !fits(undefined) }]));
  const required = [...checks].filter(([, check]) => check.isRequired).map(([name]) => name);
  // Walking the fields that are there is several times quicker than looking up each one that could be.
  return (value) => {
    let missing = required.length;
    for (const name in value) {
      const check = checks.get(name);
      if (check && !check.fits(value[name])) return name;
      if (check?.isRequired) missing--;
    }
    return missing === 0 ? undefined : required.find((name) => value[name] === undefined);
  };
}

export function shape(fields: Record<string, Guard>): Guard {
  const findMisfit = misfitFinder(fields);
  return (value) => isRecord(value) && findMisfit(value) === undefined;
}

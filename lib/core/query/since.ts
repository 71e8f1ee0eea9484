const UNITS: Record<string, number> = { minute: 60_000, hour: 3_600_000, day: 86_400_000, week: 7 * 86_400_000 };

/**
 * The moment, in milliseconds, that a date names: `2026-05-01`, with a time if wanted, `today`, `yesterday` or `3 days ago`.
 * Without a zone it is local. Git's own reader takes any word for a date, which would hide a mistyped branch.
 */
export function parseDate(text: string, now: Date): number | undefined {
  const words = text.trim().toLowerCase();
  const daysBack = ["today", "yesterday"].indexOf(words);
  if (daysBack >= 0) return new Date(now.getFullYear(), now.getMonth(), now.getDate() - daysBack).getTime();
  const [, amount, unit = ""] = /^(\d{1,6})[ .](minute|hour|day|week|month|year)s?[ .]ago$/.exec(words) ?? [];
  if (amount !== undefined) {
    const span = UNITS[unit];
    const months = Number(amount) * (unit === "year" ? 12 : 1);
    return span ? now.getTime() - Number(amount) * span : new Date(now).setMonth(now.getMonth() - months);
  }
  const [, day, time = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d.*))?$/.exec(words) ?? [];
  const moment = Date.parse(`${day}T${time.toUpperCase().replace(" ", "")}`);
  return day === undefined || Number.isNaN(moment) ? undefined : moment;
}

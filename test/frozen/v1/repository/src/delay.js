export function delay(attempt) {
  const base = 30 * 2 ** attempt;
  return base + 1;
}

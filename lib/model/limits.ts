const KB = 1024;
const MB = 1024 * KB;

/** Sizes in bytes of UTF-8. */
export const LIMITS = {
  body: 256 * KB,
  quote: 16 * KB,
  logLine: 2 * MB,
  logFile: 256 * MB,
  textDocument: 10 * MB,
  /** Markdown parses at under 1 MB a second and slows as a file grows. */
  renderedDocument: 2 * MB,
} as const;

export function formatSize(bytes: number): string {
  return bytes >= MB ? `${Number((bytes / MB).toFixed(1))} MB` : `${Math.ceil(bytes / KB)} KB`;
}

export function exceeds(text: string, limit: number): boolean {
  // A UTF-16 unit takes one to three bytes, so most strings need no encoding.
  if (text.length * 3 <= limit) return false;
  return text.length > limit || new TextEncoder().encode(text).length > limit;
}

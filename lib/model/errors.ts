const EXIT_CODES = { failure: 1, "not-found": 2, "invalid-input": 3 } as const;

/** `failure`: disk, git or internal. `not-found`: no such comment. `invalid-input`: the caller can correct it. */
export type ErrorKind = keyof typeof EXIT_CODES;

/** What a program can act on without reading the message. */
export interface ErrorFacts {
  /** The input that is at fault. */
  field?: string;
  /** What would be accepted in its place: the ids that a prefix matches, or a field's choices. */
  candidates?: readonly string[];
  /** The lines where a quote stands, if it stands more than once. */
  lines?: readonly number[];
}

/** An error that margin can explain. */
export class MarginError extends Error {
  override readonly name = "MarginError";
  readonly kind: ErrorKind;
  /** The command line's exit code for this error. */
  readonly code: 1 | 2 | 3;
  /** What to try instead. */
  readonly hint: string | undefined;
  readonly facts: ErrorFacts | undefined;

  constructor(kind: ErrorKind, message: string, options: { hint?: string; facts?: ErrorFacts; cause?: unknown } = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.kind = kind;
    this.code = EXIT_CODES[kind];
    this.hint = options.hint;
    this.facts = options.facts;
  }
}

/** An error as batch, MCP and HTTP report it. */
export interface ErrorReport {
  code: 1 | 2 | 3;
  message: string;
  hint?: string;
  facts?: ErrorFacts;
}

export function invalidInput(message: string, hint?: string, facts?: ErrorFacts): MarginError {
  return new MarginError("invalid-input", message, { hint, facts });
}

/** The `ENOENT` or the like of an error from the operating system. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

const SYSTEM_HINTS: Record<string, string> = {
  ENOSPC: "The disk is full. Free some space and try again.",
  EDQUOT: "Your disk quota is used up. Free some space and try again.",
  EFBIG: "The file may not grow any larger here. Check `ulimit -f`.",
  EROFS: "The file system is read-only. Work in a writable clone.",
  EACCES: "Check the owner and permissions of that path.",
  EPERM: "Check the owner and permissions of that path.",
};

export function toMarginError(error: unknown): MarginError {
  if (error instanceof MarginError) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new MarginError("failure", message, { hint: SYSTEM_HINTS[systemCode(error) ?? ""], cause: error });
}

export function reportError(error: unknown): ErrorReport {
  const { code, message, hint, facts } = toMarginError(error);
  return { code, message, ...(hint !== undefined && { hint }), ...(facts && { facts }) };
}

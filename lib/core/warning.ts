/** Something that the user should know, and that did not stop the operation. */
export interface Warning {
  /** `hint` is advice; `warning` means that something was skipped. */
  level: "warning" | "hint";
  /** A whole sentence, which names the file and line too. */
  message: string;
  /** From the root. */
  path?: string;
  line?: number;
}

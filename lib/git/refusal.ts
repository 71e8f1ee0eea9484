import { MarginError } from "../model/errors.ts";
import type { GitResult } from "./git.ts";

/** What git, or a hook, said when it refused. Git's own advice is for someone who ran it by hand. */
export function refusal(what: string, { stdout, stderr }: GitResult, hint: string): MarginError {
  const said = `${stdout}${stderr}`.split(/ *\n/).filter((line) => line.trim() !== "" && !line.startsWith("hint:"));
  return new MarginError("failure", [what, ...said].join("\n"), { hint });
}

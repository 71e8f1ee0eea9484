import type { Checkout } from "./discover.ts";
import type { Environment } from "./git.ts";
import { runInGitShell } from "./programs.ts";
import { readSettings } from "./settings.ts";

/** The pager and the colours that `git diff` would use. */
export interface Display {
  /** A shell command. Undefined for none. */
  pager: string | undefined;
  colour: "always" | "never" | "auto";
  /** The escape codes of those of `color.diff.old`, `.new`, `.frag` and `.meta` that are set. */
  colours: Partial<Record<"old" | "new" | "frag" | "meta", string>>;
}

const OFF = /^(?:false|no|off|0|never)$/i;
const ON = /^(?:true|yes|on|1|)$/i;

export async function readDisplay(checkout: Checkout, env: Environment, isTerminal: boolean): Promise<Display> {
  const { git } = checkout;
  const [settings, usual] = await Promise.all([
    readSettings(checkout),
    isTerminal ? git.ask(["var", "GIT_PAGER"]) : undefined,
  ]);
  const own = settings.get("pager.margin") ?? settings.get("pager.diff") ?? "";
  const command = env.GIT_PAGER !== undefined || ON.test(own) ? usual : own;
  const pager = isTerminal && !OFF.test(own) && command && command !== "cat" ? command : undefined;
  const wish =
    pager && OFF.test(settings.get("color.pager") ?? "")
      ? "never"
      : (settings.get("color.diff") ?? settings.get("color.ui") ?? "");
  const slots = ["old", "new", "frag", "meta"].filter((slot) => settings.has(`color.diff.${slot}`));
  const codes = await Promise.all(
    slots.map(async (slot) => [slot, await git.text(["config", "--get-color", `color.diff.${slot}`])]),
  );
  return {
    pager,
    colour: wish === "always" ? wish : OFF.test(wish) ? "never" : "auto",
    colours: Object.fromEntries(codes),
  };
}

/** Waits until the reader has quit. False if the pager failed, so that the text may not have been seen. */
export function runPager({ cwd }: Checkout, env: Environment, pager: string, text: string): boolean {
  // An interrupt is for the pager. If it ended this process, the pager would be left fighting the shell for the terminal.
  const ignore = (): void => {};
  process.on("SIGINT", ignore);
  try {
    // The trailing space makes git use a shell, whose error for a missing pager does not mention our alias.
    return runInGitShell(`${pager} `, [], {
      cwd,
      env: { LESS: "FRX", LV: "-c", ...env, GIT_PAGER_IN_USE: "true" },
      stdio: ["pipe", "inherit", "inherit"],
      input: text,
    });
  } finally {
    process.off("SIGINT", ignore);
  }
}

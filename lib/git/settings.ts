import type { Checkout } from "./discover.ts";
import { type Environment, type Git, splitAtNul } from "./git.ts";

/**
 * Git's configuration. Section and variable names are in lower case, and the last value of each wins. Only a remote's
 * refspecs are all kept, a line each.
 */
export type Settings = ReadonlyMap<string, string>;

const LIST = ["config", "--list", "-z"];

export async function readSettings({ git }: Pick<Checkout, "git">): Promise<Settings> {
  return parseSettings(await git.bytes(LIST));
}

export function readSettingsNow(git: Git): Settings {
  return parseSettings(git.bytesNow(LIST));
}

function parseSettings(listing: Buffer): Settings {
  const settings = new Map<string, string>();
  for (const [key, value] of splitAtNul(listing.toString()).map(parseSetting)) {
    const earlier = /^remote\..+\.fetch$/s.test(key) && settings.get(key);
    settings.set(key, earlier ? `${earlier}\n${value}` : value);
  }
  return settings;
}

/** One entry of `git config -z`: the key, and after a newline the value. A key by itself means `true`. */
export function parseSetting(entry: string): [key: string, value: string] {
  const [key = "", ...value] = entry.split("\n");
  return [key, value.length > 0 ? value.join("\n") : "true"];
}

/** A path from the settings, in which `~` stands for the home folder. */
export function expandHome(path: string, env: Environment): string {
  return path.replace(/^~(?=\/|$)/, () => env.HOME || process.getBuiltinModule("node:os").homedir());
}

/** Reads a boolean as git does: an empty value is false. */
export function isTrue(value: string | undefined): boolean {
  return value !== undefined && !/^(?:false|no|off|0|)$/i.test(value);
}

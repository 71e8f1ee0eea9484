import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { once } from "../model/collections.ts";

export { findProgram } from "../git/programs.ts";

/** This code runs from the sources, from the compiled library and from a bundle, each at another depth. */
export const packageRoot: () => string = once(() => {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
});

export const packageVersion: () => string = once(() => {
  const manifest: { version: string } = JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8"));
  return manifest.version;
});

export function driverScript(): string {
  return join(packageRoot(), "dist", "merge-driver.cjs");
}

/** The build of an editor's extension fills this in. */
declare const BUNDLED_FOR: string | undefined;

/** Names the copy that an extension carries. Two builds that shared a cache would keep replacing each other's entries. */
export const COPY_NAME: string = typeof BUNDLED_FOR === "string" ? BUNDLED_FOR : "";

/** Differs between builds, even of one version, because every build and install writes the driver anew. */
export const buildId: () => string = once(() => String(statSync(driverScript(), { throwIfNoEntry: false })?.ctimeMs));

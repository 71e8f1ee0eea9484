import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { packageRoot } from "../core/installation.ts";

interface Asset {
  type: string;
  bytes: Buffer;
}

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** The page's files by URL path. They are read once, so an upgrade under a running server cannot mix two versions. */
export function loadAssets(): Map<string, Asset> {
  const folder = join(packageRoot(), "dist", "web");
  return new Map(
    readdirSync(folder).map((name) => [
      name === "index.html" ? "/" : `/assets/${name}`,
      { type: TYPES[extname(name)] ?? "application/octet-stream", bytes: readFileSync(join(folder, name)) },
    ]),
  );
}

import { createHash } from "node:crypto";
import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import type { Workspace } from "../core/workspace.ts";
import { invalidInput, MarginError, systemCode } from "../model/errors.ts";

export const LOOPBACK = "127.0.0.1";

/** Above what browsers refuse and development servers favour; below what systems hand out by themselves. */
const PORTS = { first: 20_000, count: 10_000 };
const SPARE_PORTS = 20;

/** Listens on `port`, or else on the work tree's usual one. Gives the port. */
export async function listen(server: Server, workspace: Workspace, port: number | undefined): Promise<number> {
  if (port !== undefined && !(Number.isInteger(port) && port <= 65_535))
    throw invalidInput(`invalid port ${port}`, "Give a whole number up to 65535, or 0 for any free port.");
  const first = port ?? usualPort(workspace.root);
  for (let next = first; next <= first + (port === undefined ? SPARE_PORTS : 0); next++) {
    if (!(await tryToListen(server, next))) continue;
    if (next !== first) {
      const message = `the usual port, ${first}, is in use. Drafts are kept by port, so yours will not show on ${next}`;
      workspace.warn({ level: "warning", message });
    }
    return (server.address() as AddressInfo).port;
  }
  throw new MarginError("failure", `port ${first} is in use`, {
    hint: "Stop what is using it, or choose another with --port; --port 0 takes any free one.",
  });
}

/** A browser keeps drafts by port, so a work tree gets the same one at every start. */
function usualPort(root: string): number {
  return PORTS.first + (createHash("sha1").update(root).digest().readUInt32BE() % PORTS.count);
}

async function tryToListen(server: Server, port: number): Promise<boolean> {
  try {
    await once(server.listen(port, LOOPBACK), "listening");
    return true;
  } catch (cause) {
    if (systemCode(cause) === "EADDRINUSE") return false;
    if (systemCode(cause) !== "EACCES") throw cause;
    throw new MarginError("failure", `you may not listen on port ${port}`, { hint: "Choose one above 1023.", cause });
  }
}

import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

/** The calls by which margin changes a file, or decides that it may. */
const STEPS = ["writeSync", "fsyncSync", "renameSync", "linkSync", "rmSync", "truncateSync"] as const;

/**
 * Calls `before` ahead of every step of this process's writing. For a step that writes, `tear` writes the first half.
 * Steps that `before` itself takes are not reported. Gives the function that ends this.
 */
export function interceptSteps(before: (tear: () => void) => void): () => void {
  const originals = Object.fromEntries(STEPS.map((name) => [name, fs[name]]));
  let isInside = false;
  for (const name of STEPS) {
    const original = fs[name];
    const step = (...args: unknown[]): unknown => {
      const [target, bytes] = args;
      if (isInside || target === 1 || target === 2) return Reflect.apply(original, fs, args);
      isInside = true;
      try {
        before(() => {
          if (typeof target === "number" && Buffer.isBuffer(bytes)) fs.writeSync(target, bytes, 0, bytes.length >> 1);
        });
        return Reflect.apply(original, fs, args);
      } finally {
        isInside = false;
      }
    };
    Object.assign(fs, { [name]: step });
  }
  syncBuiltinESMExports();
  return () => {
    Object.assign(fs, originals);
    syncBuiltinESMExports();
  };
}

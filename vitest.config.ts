import { accessSync, constants, mkdtempSync, rmSync, statfsSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, dirname, join } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { compiledSource } from "./test/support/compiled-source.ts";

/**
 * The slow folders go first. Starting git costs more the more memory a worker holds, so the tests that
 * load GitHub's schema or drive a browser come late. The quick ones go last, to keep every worker busy until the end.
 */
const FIRST_FOLDERS = ["package", "git", "store", "review"];
const LAST_FOLDERS = ["github", "web", "anchor", "model", "docs"];

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => {
      const folder = basename(dirname(moduleId));
      const early = FIRST_FOLDERS.indexOf(folder);
      return early < 0 ? LAST_FOLDERS.indexOf(folder) + 1 : early - FIRST_FOLDERS.length;
    };
    return files.toSorted((a, b) => rank(a) - rank(b) || statSync(b.moduleId).size - statSync(a.moduleId).size);
  }
}

const IN_MEMORY = "/dev/shm";
const LEAST_FREE_BYTES = 2 ** 31;

/** Git and margin flush many small files, which a disk makes slow. In a container this folder is often small, or runs no hooks. */
function canTestInMemory(): boolean {
  let folder: string | undefined;
  try {
    const { bavail, bsize } = statfsSync(IN_MEMORY);
    folder = mkdtempSync(join(IN_MEMORY, "margin-test-"));
    writeFileSync(join(folder, "hook"), "", { mode: 0o755 });
    accessSync(join(folder, "hook"), constants.X_OK);
    return bavail * bsize > LEAST_FREE_BYTES;
  } catch {
    return false;
  } finally {
    if (folder) rmSync(folder, { recursive: true });
  }
}

/** To start a process, Linux copies a table of the worker's pages. These settings of glibc's `malloc` make it few and large ones. */
const LARGE_PAGES = ["hugetlb=1", "arena_max=1", `top_pad=${2 ** 24}`, `mmap_threshold=${2 ** 25}`];

export default defineConfig({
  plugins: [compiledSource()],
  test: {
    env: {
      GLIBC_TUNABLES: LARGE_PAGES.map((setting) => `glibc.malloc.${setting}`).join(":"),
      ...(!process.env.TMPDIR && canTestInMemory() && { TMPDIR: IN_MEMORY }),
    },
    // Most code runs too briefly here to repay V8 for optimizing it, so it waits longer. And each part of a large heap
    // makes starting git slower, so the heap grows slowly. These flags differ between releases of Node.
    execArgv: process.versions.node.startsWith("20.") ? ["--interrupt-budget=800000", "--heap-growing-percent=40"] : [],
    include: ["test/**/*.test.ts"],
    // Most tests start real git and Node processes, which a busy machine slows many times over.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The extra worker has the processor while another waits for the disk, a lock or the browser.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: LongestFirst },
    // Loading and warming up the source anew would take a second for each file. A test's state is in its sandbox.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
  },
});

import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/vscode/*.check.ts"],
    testTimeout: 600_000,
    fileParallelism: false,
    reporters: "verbose",
    includeTaskLocation: true,
  },
});

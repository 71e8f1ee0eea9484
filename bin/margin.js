#!/usr/bin/env node
try {
  require("../dist/launch.cjs");
} catch (error) {
  if (require("node:fs").existsSync(`${__dirname}/../dist/launch.cjs`)) throw error;
  console.error(`error: margin is not built, as happens when npm does not run install scripts
hint: In a clone of git-margin, run:
  npm ci --ignore-scripts && npm run build
  npm install -g --ignore-scripts "./$(npm pack --ignore-scripts --silent)"`);
  process.exitCode = 1;
}
